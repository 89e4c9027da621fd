package terms

import (
	"fmt"
	"regexp"
	"strconv"
	"time"
)

const timeLayout = time.RFC3339

var daysPattern = regexp.MustCompile(`^(\d{1,5})d(\d.*)?$`)

// Duration reads a positive Go duration, which may begin with days: 90s, 1h30m, 7d, 1d12h.
func Duration(text string) (time.Duration, error) {
	spelled := text
	if match := daysPattern.FindStringSubmatch(text); match != nil {
		days, _ := strconv.Atoi(match[1]) // five digits at most
		spelled = strconv.Itoa(24*days) + "h" + match[2]
	}
	duration, err := time.ParseDuration(spelled)
	if err != nil || duration <= 0 {
		return 0, fmt.Errorf("%.80q is not a length of time; write one such as 90s, 1h30m or 7d", text)
	}
	return duration, nil
}

// Expiry reads a length of time from now, or an RFC 3339 time. The empty text is no expiry.
func Expiry(text string, now time.Time) (*time.Time, error) {
	if text == "" {
		return nil, nil
	}
	at, err := time.Parse(timeLayout, text)
	if err != nil {
		duration, err := Duration(text)
		if err != nil {
			return nil, fmt.Errorf("the expiry is %.80q; give a length of time such as 24h or 7d, or a time such as %s",
				text, now.UTC().AddDate(0, 0, 1).Format(timeLayout))
		}
		at = After(now, duration)
	}
	if at = at.UTC(); !at.After(now) {
		return nil, fmt.Errorf("the expiry %s has passed; give a later one", text)
	}
	return &at, nil
}

// After returns the first whole second that is at least a duration after now.
func After(now time.Time, duration time.Duration) time.Time {
	return now.UTC().Add(duration).Add(time.Second - 1).Truncate(time.Second)
}
