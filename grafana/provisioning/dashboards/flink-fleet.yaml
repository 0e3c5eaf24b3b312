# Generated from grafana/src by `npm run generate`.
apiVersion: 1
providers:
  - name: flink-fleet
    type: file
    folder: Flink fleet
    options:
      path: /var/lib/grafana/dashboards/flink-fleet
