// Holds src/ to the import rules. The scanner passes when it sees nothing, so that is checked too.
import { cruise, format } from 'dependency-cruiser';
import extractOptions from 'dependency-cruiser/config-utl/extract-depcruise-options';

const { output } = await cruise(['src'], await extractOptions('./.dependency-cruiser.cjs'));
const report = await format(output, { outputType: 'err' });
console.log(report.output.trim());
process.exitCode = report.exitCode > 0 || output.summary.totalDependenciesCruised === 0 ? 1 : 0;
