# Generated from grafana/src by `npm run generate`.
apiVersion: 1
datasources:
  - name: Prometheus
    uid: flink-fleet-prometheus
    type: prometheus
    access: proxy
    url: http://prometheus:9090
