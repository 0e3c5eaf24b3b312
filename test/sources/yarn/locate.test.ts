import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { parseConfig } from '../../../src/runtime/config.ts';
import { locateYarn } from '../../../src/sources/yarn/locate.ts';
import { scratchDirectory } from '../../support/exporter.ts';

const RM = 'yarn.resourcemanager';
const variable = (name: string) => `\${${name}}`;
const property = (name: string, value: string, more = '') =>
  `<property>\n<name>${name}</name>\n<value>${value}</value>${more}\n</property>\n`;
const site = (...parts: string[]) =>
  `<?xml version="1.0"?>\n<?xml-stylesheet href="a.xsl"?>\n<configuration xmlns:xi="http://www.w3.org/2001/XInclude">\n${parts.join('')}</configuration>\n`;
const siteOf = (values: Record<string, string>) => site(...Object.entries(values).map((entry) => property(...entry)));
const HOST = property(`${RM}.hostname`, 'rm');

function locate(yarnSite: string | Buffer, others: Record<string, string> = {}, keys = {}) {
  const conf_dir = scratchDirectory();
  for (const [name, content] of Object.entries({ 'yarn-site.xml': yarnSite, ...others })) {
    mkdirSync(dirname(join(conf_dir, name)), { recursive: true });
    writeFileSync(join(conf_dir, name), content);
  }
  return parseConfig({ yarn: { conf_dir, ...keys } }).yarn.map((source) =>
    locateYarn(source, { HOST: 'rm', EMPTY: '' }),
  )[0];
}

test.each([
  [{ [`${RM}.hostname`]: 'rm' }, ['http://rm:8088']],
  [
    { [`${RM}.hostname`]: 'rm', 'yarn.http.policy': 'HTTPS_ONLY', [`${RM}.webapp.address`]: 'rm:1' },
    ['https://rm:8090'],
  ],
  [{ [`${RM}.webapp.address`]: 'rm:80', 'yarn.http.policy': 'HTTP_AND_HTTPS' }, ['http://rm']],
  [{ [`${RM}.webapp.address`]: '0.0.0.0:18088', [`${RM}.address`]: 'rm:8032' }, ['http://rm:18088']],
  [
    {
      [`${RM}.ha.enabled`]: 'True',
      [`${RM}.ha.rm-ids`]: ' a,\n b ',
      [`${RM}.webapp.address.a`]: 'one:1',
      [`${RM}.hostname.b`]: 'two',
    },
    ['http://one:1', 'http://two:8088'],
  ],
  [{ [`${RM}.ha.rm-ids`]: 'a', [`${RM}.hostname.a`]: 'old', [`${RM}.hostname`]: 'rm' }, ['http://rm:8088']],
])('finds the ResourceManagers in %j', (values, urls) => {
  expect(locate(siteOf(values))).toEqual({ urls });
});

const CHINESE = site('<!-- 主节点 -->', HOST);
test.each<[string, string | Buffer, Record<string, string>?]>([
  ['comments', site(HOST, `<!-- ${property(`${RM}.hostname`, 'old')} -->`)],
  ['a comment, CDATA and an entity in a value', site(property(`${RM}.hostname`, '\n <![CDATA[r]]><!-- x -->&#109;\n'))],
  ['attributes', site(`<property name="${RM}.hostname" value="rm"/>`)],
  ['a later value', site(property(`${RM}.hostname`, 'old'), HOST, property(`${RM}.hostname`, ''))],
  [
    'a final value',
    siteOf({ [`${RM}.hostname`]: 'new' }),
    { 'core-site.xml': site(property(`${RM}.hostname`, 'rm', '<final>true</final>')) },
  ],
  [
    'variables',
    siteOf({ [`${RM}.hostname`]: variable(`host.${variable('site')}`), site: 'a' }),
    { 'core-site.xml': siteOf({ 'host.a': variable('env.HOST') }) },
  ],
  [
    'defaults of variables',
    siteOf({ [`${RM}.hostname`]: ['env.EMPTY:-r', 'env.EMPTY-x', 'env.UNSET-m'].map(variable).join('') }),
  ],
  [
    'includes',
    site('<xi:include href="more/a.xml"/>'),
    { 'more/a.xml': site('<xi:include href="b.xml"/>'), 'more/b.xml': HOST },
  ],
  ['a fallback', site(`<xi:include href="none.xml"><xi:fallback>${HOST}</xi:fallback></xi:include>`)],
  ['a BOM and CRLF', `\ufeff${CHINESE.replaceAll('\n', '\r\n')}`],
  ['UTF-16LE', Buffer.from(`\ufeff${CHINESE}`, 'utf16le')],
  ['UTF-16BE without a BOM', Buffer.from(CHINESE, 'utf16le').swap16()],
  ['a legacy code page', Buffer.from(site('<!-- größer -->', HOST), 'latin1')],
])('reads %s', (_, yarnSite, others) => {
  expect(locate(yarnSite, others)).toEqual({ urls: ['http://rm:8088'] });
});

test.each([
  ['proxy:20888', 'http://proxy:20888'],
  ['proxy', 'http://proxy:9099'],
  ['rm:8088', undefined],
  ['0.0.0.0:9046', undefined],
])('the web proxy address %s gives %s', (address, proxyUrl) => {
  expect(locate(site(HOST, property('yarn.web-proxy.address', address)))?.proxyUrl).toBe(proxyUrl);
});

test('urls win over the file, which still names the proxy', () => {
  const location = locate(siteOf({ 'yarn.web-proxy.address': 'proxy:1' }), {}, { urls: 'mine' });
  expect(location).toEqual({ urls: ['http://mine:8088'], proxyUrl: 'http://proxy:1' });
});

test.each([
  [site(), `has no host in ${RM}.webapp.address or ${RM}.hostname`],
  [siteOf({ [`${RM}.hostname`]: '0.0.0.0' }), 'has no host'],
  [siteOf({ [`${RM}.ha.enabled`]: 'true' }), `has no ${RM}.ha.rm-ids`],
  [siteOf({ [`${RM}.hostname`]: variable('env.UNSET') }), `uses ${variable('env.UNSET')}, which has no value`],
  [siteOf({ [`${RM}.hostname`]: variable(`${RM}.hostname`) }), 'which has no value'],
  [site('<xi:include href="yarn-site.xml"/>'), 'includes itself'],
  [site('<xi:include href="none.xml"/>'), 'includes "none.xml", and there is no such file'],
  [site(HOST, '<property>\n'), /yarn-site.xml:\d+: is not well-formed XML/],
  [
    `<!DOCTYPE configuration [<!ENTITY more SYSTEM "more.xml">]><configuration>&more;</configuration>`,
    'external entity',
  ],
])('says what is wrong with a file (%#)', (yarnSite, message) => {
  expect(() => locate(yarnSite)).toThrow(message);
});
