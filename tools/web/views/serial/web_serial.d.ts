// The part of Web Serial that the page uses. TypeScript's own library lacks it.

interface SerialOptions {
  baudRate: number;
  dataBits: number;
  stopBits: number;
  parity: string;
  flowControl: 'none' | 'hardware';
  bufferSize: number;
}

interface SerialPort extends EventTarget {
  readonly readable: ReadableStream<Uint8Array> | null;
  readonly writable: WritableStream<Uint8Array> | null;
  open(options: SerialOptions): Promise<void>;
  close(): Promise<void>;
  setSignals(signals: { dataTerminalReady?: boolean; requestToSend?: boolean }): Promise<void>;
  getSignals(): Promise<{ clearToSend: boolean }>;
}

interface Navigator {
  readonly serial?: { requestPort(): Promise<SerialPort> };
}
