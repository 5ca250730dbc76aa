import { expect, test } from 'vitest';
import { withoutMailParts } from '../../src/predict/text/mail.js';

test.each([
  [
    'headers, but for the subject',
    'From ann@ex.example  Thu Aug 22 12:36:23 2002\r\nReceived: from a\r\n\tby b\r\nX-Queue: billing\r\nSubject: Late refund\r\n\r\nWhere is it?',
    'Late refund\nWhere is it?',
  ],
  ["a reply's subject", 'From: ann\nSubject: [cars] Re: Tyres\nLines: 1\n\nBuy new ones.', 'Buy new ones.'],
  ['quotes between answers', 'Bo writes:\n> Is it on?\nYes.\n BO> And lit?\nNo.', 'Yes.\nNo.'],
  [
    'a wrapped attribution',
    'Still down.\n\nOn 3 May 2024, Help <\nhelp@ex.example> wrote:\n\n> Try now',
    'Still down.',
  ],
  ["Outlook's quoted message", 'Still down.\n\nVon: Help\nGesendet: Montag\nAn: Ann\n\nTry now', 'Still down.'],
  ['an original message', 'Still down.\n-----Original Message-----\nTry now', 'Still down.'],
  ['only the headers of a bare forward', 'From: Ann\nSent: Monday\n\nIt is down.', 'It is down.'],
  ['a marked signature', 'It is down.\n-- \nAnn, Billing', 'It is down.'],
  ['a farewell and a name', 'It is down.\nKind regards,\nAnn Lee\nBilling, 555 0100\n> Is it up?', 'It is down.'],
  ["a phone's line", 'It is down.\nSent from my phone', 'It is down.'],
])('stripMail removes %s', (_, mail, own) => {
  expect(withoutMailParts(mail)).toBe(own);
});

test.each([
  'Error: disk full\nCode: 28\nDate: today',
  'Hello\nThanks\nbut it is still down',
  'The manual writes:\nturn it off, if 3 > 2',
  `Part one\n--\n${'more\n'.repeat(20)}end`,
])('stripMail leaves %j as it is', (text) => {
  expect(withoutMailParts(text)).toBe(text);
});
