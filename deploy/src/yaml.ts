import { Document, isScalar, visit } from 'yaml';

const GENERATED = 'Generated from deploy/src by `npm run generate`.';

/** A YAML file under a comment. Short lists of words stay on one line, and no expression or template is folded. */
export function yamlFile(comment: readonly string[], content: object): string {
  const document = new Document(content, { aliasDuplicateObjects: false });
  document.commentBefore = [...comment, GENERATED].map((line) => ` ${line}`).join('\n');
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar) && list.items.join(', ').length < 100;
    },
  });
  return document.toString({ lineWidth: 0, singleQuote: true, flowCollectionPadding: false });
}
