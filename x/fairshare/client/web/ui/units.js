// Writes numbers as the command line does, with digits grouped. Amounts pass 2^53, so all that is shown is
// computed in bigints; floats only size bars and order rows.

/** @import { Resource } from "./api.js" */

const DEC_PLACES = 18;
const PRICE_DIGITS = 6;
const SIZE_WORDS = ["memory", "mem", "ram", "vram", "storage", "disk"];

/** Largest first. */
const BINARY = ["Ei", "Pi", "Ti", "Gi", "Mi", "Ki"].map((suffix, i) => ({ suffix, size: 1024n ** BigInt(6 - i) }));
const DECIMAL = ["E", "P", "T", "G", "M"].map((suffix, i) => ({ suffix, size: 1000n ** BigInt(6 - i) }));

/** @type {(exponent: number) => bigint} */
const pow10 = (exponent) => 10n ** BigInt(exponent);

/**
 * Writes a whole number: 12,345.
 * @param {bigint | number | string} value
 */
export const whole = (value) => `${value}`.replace(/\B(?=(\d{3})+$)/g, ",");

/**
 * Writes a quotient, rounded to the nearest and without trailing zeros.
 * @param {bigint} numerator
 * @param {bigint} denominator
 * @param {number} places
 */
function decimal(numerator, denominator, places) {
  const scale = pow10(places);
  const scaled = (2n * numerator * scale + denominator) / (2n * denominator);
  const digits = `${scaled % scale}`.padStart(places, "0").replace(/0+$/, "");
  return whole(scaled / scale) + (digits && `.${digits}`);
}

/**
 * Reads one of the SDK's decimals as a number of 10^-18.
 * @param {string} text
 */
export function parseDec(text) {
  const [integer, digits = ""] = text.split(".");
  return BigInt(integer + digits.padEnd(DEC_PLACES, "0"));
}

/**
 * Reports whether the resource's name says that it is a size in bytes.
 * @param {Resource} resource
 */
export const inBytes = ({ name }) =>
  name.startsWith("hugepages-") || SIZE_WORDS.includes(name.replace(/.*[/._-]/, "").toLowerCase());

/**
 * Writes stored units: 0.5, 16Gi, 500M. A long size is cut to two decimals, marked "~" if that loses anything.
 * @param {Resource} resource
 * @param {bigint} stored
 */
export function amount(resource, stored) {
  const unit = pow10(resource.decimals);
  const plain = decimal(stored, unit, resource.decimals);
  if (!inBytes(resource) || stored === 0n) return plain;

  let exact = plain.replaceAll(",", "");
  for (const multiples of [BINARY, DECIMAL]) {
    const multiple = multiples.find(({ size }) => stored % (size * unit) === 0n);
    const short = multiple && `${stored / (multiple.size * unit)}${multiple.suffix}`;
    if (short && short.length <= exact.length) exact = short;
  }
  const nearest = BINARY.find(({ size }) => stored >= size * unit);
  if (exact.length <= "999Gi".length || !nearest) return exact;
  const size = nearest.size * unit;
  return ((100n * stored) % size === 0n ? "" : "~") + decimal(stored, size, 2) + nearest.suffix;
}

/**
 * Writes the price of a whole unit, or of a Gi of a size, to six significant digits.
 * @param {Resource} resource
 * @param {bigint} perUnit in 10^-18
 */
export function price(resource, perUnit) {
  const value = inBytes(resource) ? perUnit << 30n : perUnit;
  return decimal(value, pow10(DEC_PLACES), Math.max(0, PRICE_DIGITS + DEC_PLACES - `${value}`.length));
}

/**
 * Writes a number of tasks, cut to two decimals so that it never shows a task too many.
 * @param {string} tasks
 */
export function entitlement(tasks) {
  const value = parseDec(tasks);
  const hundredths = value / pow10(DEC_PLACES - 2);
  return hundredths === 0n && value > 0n ? "<0.01" : decimal(hundredths, 100n, 2);
}

/**
 * Writes a part of a total, rounded down so that 100% means all of it.
 * @param {bigint} part
 * @param {bigint} total
 */
export function percent(part, total) {
  const tenths = total === 0n ? 0n : (1000n * part) / total;
  return tenths === 0n && part > 0n ? "<0.1%" : `${decimal(tenths, 10n, 1)}%`;
}

/** A whole, as parseDec counts. */
export const ONE = pow10(DEC_PLACES);

/**
 * Writes one of the SDK's decimals as a percentage, to the nearest tenth.
 * @param {string} part
 */
export function decPercent(part) {
  const text = decimal(100n * parseDec(part), ONE, 1);
  return `${text === "0" && parseDec(part) > 0n ? "<0.1" : text}%`;
}

/**
 * Writes stored units times milliseconds as hours of a whole unit, or of a Gi of a size.
 * @param {Resource} resource
 * @param {bigint} leased
 */
export function hours(resource, leased) {
  const text = decimal(leased, 3_600_000n * pow10(resource.decimals) * (inBytes(resource) ? 1n << 30n : 1n), 2);
  return text === "0" && leased > 0n ? "<0.01" : text;
}

/** @type {(part: bigint, total: bigint) => number} */
export const fraction = (part, total) => (total === 0n ? 0 : Number(part) / Number(total));
