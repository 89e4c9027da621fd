# For Ignite CLI. docs/install.md says what has been tried.
version: 1
build:
  main: cmd/fairshared
  binary: fairshared
accounts:
  - name: provider
    coins: [1000000000000000stake, 1000000000000000uweight]
  - name: alice
    coins: [1000000000000000stake, 1000000000000000uweight]
  - name: bob
    coins: [1000000000000000stake, 1000000000000000uweight]
genesis:
  chain_id: fairshare-local
validators:
  - name: provider
    bonded: 1000000000stake
    # Ignite deletes this folder when it resets the chain, so it must not be a real node's ~/.fairshare.
    home: $HOME/.fairshare-ignite
    # Ignite would listen on every interface.
    app:
      api:
        address: 127.0.0.1:1317
      grpc:
        address: 127.0.0.1:9090
      grpc-web:
        address: 127.0.0.1:9091
    config:
      p2p:
        laddr: 127.0.0.1:26656
      rpc:
        laddr: 127.0.0.1:26657
        pprof_laddr: 127.0.0.1:6060
