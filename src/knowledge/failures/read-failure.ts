import { FAILURE_CLASSES, type Failure, type FailureClass, type Place } from '../../model/failure.ts';
import type { Timestamp } from '../../model/units.ts';
import { oneLine, shorten } from '../../text/format.ts';
import { redact } from '../../text/redact.ts';
import { CLASS_RULES } from './classes.ts';
import { findExitCode } from './exit-codes.ts';

const LINE_LENGTH = 2000;
const MESSAGE_LENGTH = 300;
const FRAME = /^\s+(at |\.\.\. \d+ )/;
const EXCEPTION = /^(?:Caused by: )?((?:[\w$]+\.)+[\w$]*(?:Exception|Error|Throwable)[\w$]*(?::.*)?)$/;
const PLATFORM_FRAME = /^\s+at (?:\S+\/)?(org\.apache\.(flink|pekko|hadoop)|akka|scala|java|javax|jdk|sun)\./;
const LOST_PEER = /(?:remote task manager|connection to task manager) '([^'/:\s]*)(?:\/([^'\s]+):\d+)?/;
const LOST_TASKMANAGER = /TaskManager with id ([^\s:()]+):\d+-|TaskManager with id \S+?\(([^\s:()]+):\d+\)/;

/** Reads a Java stack trace or YARN's diagnostics. `place` is the task that reported it. */
export function readFailure(text: string, at: Timestamp, place: Place = {}): Failure {
  const lines = text.split(/\r?\n/, 5000).map((line) => line.slice(0, LINE_LENGTH));
  const statements = lines.filter((line) => line.trim() !== '' && !FRAME.test(line));
  const messages = statements.join('\n');
  const exitCode = findExitCode(messages);
  const fromUserCode =
    place.vertexName !== undefined ||
    messages.includes('The main method caused an error') ||
    lines.some((line) => /^\s+at /.test(line) && !PLATFORM_FRAME.test(line));
  const failureClass =
    classify(messages, exitCode) ?? (fromUserCode && exitCode === undefined ? 'user_code' : 'unknown');
  const message = shorten(oneLine(redact(rootStatement(statements, failureClass))), MESSAGE_LENGTH);
  return { at, class: failureClass, message, exitCode, ...placeOfFailure(messages, place) };
}

/** Says whether the task merely noticed that another process had gone. */
export function isBystander(text: string): boolean {
  return LOST_PEER.test(text) || /RemoteTransportException|CancelTaskException/.test(text);
}

function classify(messages: string, exitCode: number | undefined): FailureClass | undefined {
  return FAILURE_CLASSES.find((name) => {
    const { pattern, exitCodes } = CLASS_RULES[name];
    return pattern?.test(messages) || (exitCode !== undefined && exitCodes?.includes(exitCode));
  });
}

function rootStatement(statements: readonly string[], failureClass: FailureClass): string {
  const cause = statements.findLast((line) => line.startsWith('Caused by: '));
  if (cause) return cause.slice('Caused by: '.length);
  const { pattern } = CLASS_RULES[failureClass];
  const matching = statements.find((line) => pattern?.test(line)) ?? statements.find((line) => EXCEPTION.test(line));
  return matching ?? statements[0] ?? '';
}

function placeOfFailure(messages: string, place: Place): Place {
  const peer = LOST_PEER.exec(messages);
  if (peer) return { host: peer[1] || peer[2] };
  const lost = LOST_TASKMANAGER.exec(messages);
  return { ...place, host: lost?.[1] ?? lost?.[2] ?? place.host };
}
