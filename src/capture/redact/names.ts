// Which names mark a secret, and which values under them really are one.

/** How sure a name makes us. The higher, the less the value itself must look like a secret. */
export const Suspicion = {
  None: 0,
  /** `key`, `tokens`: only a value that looks random. */
  Faint: 1,
  /** `token`, `auth`: a value that looks like a credential and not like a word. */
  Likely: 2,
  /** `password`, `apiKey`: any text, and what an object of that name holds. */
  Sure: 3,
  /** A name that the user gave: any value at all. */
  Always: 4,
} as const;
export type Suspicion = (typeof Suspicion)[keyof typeof Suspicion];

// These match a name in lower case, with a space between its words.
const SURE = new RegExp(
  'pass ?(?:words?|wd|phrase|code)\\b|secrets?\\b|credentials?\\b|' +
    '\\b(?:creds?|authorization|cookies?|jwt|t?otp|cvv|cvc|ssn|mnemonic|(?:card|cc) number|credit card)\\b|' +
    '(?:api|private|secret|access|signing|encryption|master|license|account|auth) ?keys?\\b|' +
    '(?:access|refresh|auth|api|\\bid|bearer|session|csrf|xsrf|reset|security|bot) ?token\\b|' +
    '(?:^|db |smtp |mail |user |admin |redis |auth )pass$|\\bpwd$|\\bpin code$',
);
const LIKELY = /token(?: value| string| header)?$|\b(?:auth(?: header)?|bearer|pass|pw|sid|sess(?:ion)? ?id)$/;
const FAINT = /\b(?:keys?|tokens|signature|sig|salt|session|hmac|pat|code verifier)$|^(?:number|pan|card)$/;
/** Every name that those three match holds one of these, so a text without any needs no search for names. */
export const NAME_PARTS =
  'pass|pw|secret|token|key|auth|cookie|cred|bearer|jwt|otp|cv[vc]|ssn|sig|sess|sid|card|pin|salt|hmac|mnemonic|' +
  'number|verifier|pa[nt](?![a-z])';
const PUBLIC_KEY = /\b(?:public|pub|cache|primary|foreign|sort|partition|object|idempotency|storage|row|map) keys?$/;

/** A last word that makes a name say something about a secret, not hold one: `passwordLength`, `secretName`. */
const ABOUT = new RegExp(
  '\\b(?:length|len|count|size|min|max|limit|index|names?|type|kind|id|arn|url|uri|endpoint|host|port|path|file|dir|' +
    'field|label|prompt|placeholder|message|errors?|policy|rules?|regex|pattern|strength|required|enabled|valid|' +
    'options|opts|config|settings|schema|parser|manager|service|provider|store|client|domain|site|age|ttl|timeout|' +
    'expires|expiry|at|in|rounds|algorithm|version|status|mode|method|scopes?|region|user|username|email|prefix)$',
);

/** Values that are the program's vocabulary under any name: `typeof password === 'string'`, `credentials: 'omit'`. */
const VOCABULARY =
  /^(?:|string|number|object|function|boolean|undefined|null|true|false|none|include|omit|same-origin|\*+|\W{1,3}|<\w+>)$/;

function words(name: string): string {
  return name
    .replace(/([a-z\d])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$1$2 ')
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();
}

/** `name` is a variable, a property, a header, or an expression such as `headers['x-api-key']`. */
export function suspicionOf(name: string): Suspicion {
  // An element is as secret as its list, whatever the index is called.
  const text = words(name.replace(/(?<=.)\[[\w$.]+\]$/, ''));
  if (LIKELY.test(text) && !SURE.test(text))
    return /[A-Z]_(?:TOKEN|PASS)$/.test(name) ? Suspicion.Sure : Suspicion.Likely;
  if (ABOUT.test(text)) return Suspicion.None;
  if (SURE.test(text)) return Suspicion.Sure;
  if (!FAINT.test(text) || PUBLIC_KEY.test(text)) return Suspicion.None;
  return /[A-Z]_KEY$/.test(name) ? Suspicion.Likely : Suspicion.Faint;
}

/** True for a property that stays readable inside a secret object, such as `credentials.region`. */
export function describesSecret(name: string): boolean {
  return ABOUT.test(words(name));
}

export function isSecretText(text: string, suspicion: Suspicion): boolean {
  if (suspicion === Suspicion.None) return false;
  if (suspicion === Suspicion.Always) return true;
  if (isPath(text)) return false;
  if (suspicion === Suspicion.Sure) return !VOCABULARY.test(text);
  if (suspicion === Suspicion.Faint) return looksRandom(text) || isCardNumber(text);
  // Flags, quoted text and sentences are what a parser or a shell calls a token.
  if (text.length < 6 || /^[-.'"<]|\s/.test(text)) return looksRandom(text);
  if (/^[A-Z_]+$/.test(text)) return /SECRET|TOKEN|KEY/.test(text);
  if (!/[a-z]/i.test(text)) return /^\d{12,}$/.test(text);
  return /\d/.test(text) || text.length >= (/[^a-z]/i.test(text) ? 10 : 20) || /secret/i.test(text);
}

/** `PWD` and `GOOGLE_APPLICATION_CREDENTIALS` hold paths. Base64 may start with a slash too, but is full of capitals. */
function isPath(text: string): boolean {
  if (!/^(?:\.{0,2}\/|[A-Z]:\\)/.test(text)) return false;
  if (/^[a-z\d+/=]+$/i.test(text) && text.replace(/[^A-Z]/g, '').length > 4) return false;
  return /^\/[a-z]*$|[^/\\][/\\]./.test(text);
}

function looksRandom(text: string): boolean {
  if (text.length < 20 || /[^\w+/=-]/.test(text)) return false;
  // Words and UUIDs have no long run in which letters and digits keep changing places.
  return text.split(/[-_/]/).some((run) => run.length >= 16 && (run.match(/\d[a-z]/gi)?.length ?? 0) >= 2);
}

/** The length and first digit of a payment card's number, and a right Luhn check digit. */
function isCardNumber(text: string): boolean {
  if (!/^[2-6](?:[ -]?\d){13,18}$/.test(text)) return false;
  const digits = [...text.replace(/\D/g, '')].reverse().map(Number);
  return digits.reduce((sum, digit, at) => sum + (at % 2 ? digit * 2 - (digit > 4 ? 9 : 0) : digit), 0) % 10 === 0;
}
