export function monitoringFiles(): Record<string, string> {
  return {};
}
