{{- range $part := include "fleet.parts" . | fromJsonArray }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $part.fullName }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{- toYaml $part.labels | nindent 4 }}
spec:
  clusterIP: None
  selector: {{- toYaml $part.selector | nindent 4 }}
  ports:
    - { name: http, port: 10449, targetPort: http }
{{- end }}
