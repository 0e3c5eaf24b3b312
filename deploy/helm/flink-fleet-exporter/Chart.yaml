apiVersion: v2
name: flink-fleet-exporter
description: Prometheus exporter that finds the broken jobs in a fleet of Apache Flink clusters on YARN or Kubernetes
type: application
version: 0.2.0
appVersion: 0.2.0
keywords: [flink, prometheus, exporter]
