bids:
  - name: train
    task: {cpu: 4, memory: 16Gi, gpu: 1}
    weight: 300
    deposit: 30000
  - name: notebook
    task: {cpu: 1.5, memory: 8Gi, gpu: 0.5}
    weight: 100
    max_tasks: 6
    deposit: 10000
  - name: etl
    task: {cpu: 8, memory: 32Gi}
    weight: 50
    max_tasks: 4
    deposit: 5000
