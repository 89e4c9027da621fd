version: v2
plugins:
  - local: [go, tool, protoc-gen-gocosmos]
    out: .
    opt:
      - plugins=grpc
      - Mgoogle/protobuf/any.proto=github.com/cosmos/gogoproto/types/any
      - Mcosmos/app/v1alpha1/module.proto=cosmossdk.io/api/cosmos/app/v1alpha1
  - local: [go, tool, protoc-gen-grpc-gateway]
    out: .
    opt:
      - logtostderr=true
      - allow_colon_final_segments=true
