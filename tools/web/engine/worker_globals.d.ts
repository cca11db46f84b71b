// TypeScript cannot have the declarations of both a window and a worker at once.

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}
