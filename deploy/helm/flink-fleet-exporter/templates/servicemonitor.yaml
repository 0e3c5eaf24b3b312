{{- if .Values.serviceMonitor.enabled }}
{{- $endpoint := .Values.serviceMonitor.endpoint | default dict }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "fleet.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- merge (include "fleet.labels" . | fromYaml) .Values.serviceMonitor.labels | toYaml | nindent 4 }}
spec:
  # Gives job="flink-fleet-exporter", which the rules select.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {{- include "fleet.selector" . | nindent 6 }}
  endpoints:
    - {{- merge (dict "port" "http") $endpoint | toYaml | nindent 6 }}
{{- end }}
