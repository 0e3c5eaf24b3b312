{{- if .Values.prometheusRule.enabled }}
{{- $rules := .Files.Get "files/rules.yml" | fromYaml }}
{{- if not $rules.groups }}{{ include "fleet.missingFiles" "rules.yml" }}{{ end }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "fleet.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- merge (include "fleet.labels" . | fromYaml) .Values.prometheusRule.labels | toYaml | nindent 4 }}
spec: {{- toYaml $rules | nindent 2 }}
{{- end }}
