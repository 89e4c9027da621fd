version: v2
plugins:
  - local: [go, tool, protoc-gen-swagger]
    out: .
    opt:
      - logtostderr=true
      - fqn_for_swagger_name=true
      - simple_operation_ids=true
