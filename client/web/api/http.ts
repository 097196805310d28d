// The one way to the daemon, for the page and its workers. Every request ends: with an answer, a Refusal or a NoAnswer.

/** The daemon has answered, and said no. */
export class Refusal extends Error {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}

export const isMissing = (error: unknown): boolean => error instanceof Refusal && error.status === 404;

/** The request may or may not have arrived. */
export class NoAnswer extends Error {
  override readonly name = "NoAnswer"; // the name, unlike the class, survives the way out of a worker

  constructor() {
    super("The daemon does not answer.");
  }
}

export interface RequestOptions {
  token?: string;
  /** A form, or else a message to send as JSON. */
  body?: object;
  method?: "DELETE";
  /** The longest silence. A slow answer may take any time, as long as some of it keeps coming. */
  patienceSeconds?: number;
  firstByte?: number;
  /** Stops reading once this many have come. */
  enoughBytes?: number;
  signal?: AbortSignal;
  onData?: () => void;
}

export interface Answer {
  status: number;
  body: Blob;
}

async function exchange(path: string, options: RequestOptions): Promise<Answer> {
  const { token, body, method, firstByte, patienceSeconds = 10, enoughBytes = Infinity } = options;
  const giveUp = new AbortController();
  let timer = 0;
  const waitAfresh = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => giveUp.abort(), 1000 * patienceSeconds);
  };
  try {
    waitAfresh();
    const response = await fetch(path, {
      method: method ?? (body ? "POST" : "GET"),
      headers: { ...(token ? { Authorization: `Bearer ${token}` } : {}), ...(firstByte ? { Range: `bytes=${firstByte}-` } : {}) },
      body: body instanceof FormData ? body : JSON.stringify(body),
      signal: options.signal ? AbortSignal.any([giveUp.signal, options.signal]) : giveUp.signal,
    });
    const reader = response.body?.getReader();
    const pieces: BlobPart[] = [];
    for (let bytes = 0; reader && bytes < enoughBytes;) {
      waitAfresh();
      options.onData?.();
      const { value } = await reader.read();
      if (!value) break;
      pieces.push(value);
      bytes += value.length;
    }
    await reader?.cancel();
    return { status: response.status, body: new Blob(pieces) };
  } catch {
    throw new NoAnswer();
  } finally {
    clearTimeout(timer);
  }
}

export async function request(path: string, options: RequestOptions): Promise<Answer> {
  const answer = await exchange(path, options);
  if (answer.status < 300) return answer;
  if ([502, 503, 504].includes(answer.status)) throw new NoAnswer();
  const { error } = await jsonOf<{ error?: string }>(answer).catch(() => ({ error: undefined }));
  throw new Refusal(answer.status, error ?? `The daemon answers with the status ${answer.status}.`);
}

export const jsonOf = async <T>({ body }: Answer): Promise<T> => JSON.parse(await body.text()) as T;

export const sleep = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** With the same id, a request can be sent again without being done twice. */
export const newRequestId = (): string => crypto.getRandomValues(new Uint32Array(4)).join("-");
