{{- range $part := include "fleet.parts" . | fromJsonArray }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $part.fullName }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{- toYaml $part.labels | nindent 4 }}
data:
  config.yml: | {{- toYaml $part.config | nindent 4 }}
{{- end }}
