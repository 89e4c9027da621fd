version: v2
modules:
  - path: proto
    lint:
      use:
        - STANDARD
        - COMMENT_ENUM
        - COMMENT_ENUM_VALUE
        - COMMENT_MESSAGE
        - COMMENT_RPC
        - COMMENT_SERVICE
      # The SDK names its services Msg and Query, and their messages MsgX and QueryXRequest.
      except:
        - SERVICE_SUFFIX
        - RPC_REQUEST_STANDARD_NAME
        - RPC_RESPONSE_STANDARD_NAME
    breaking:
      use:
        - FILE
  # Filled by scripts/protogen.sh from the Go modules that we depend on.
  - path: proto-imports
    lint:
      ignore:
        - proto-imports
    breaking:
      ignore:
        - proto-imports
