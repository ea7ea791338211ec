// Runs on the browser's sound thread, and hands the microphone's sound over in pieces of 20 ms.

const PIECE_SAMPLES = 960;

class MicrophonePieces extends AudioWorkletProcessor {
  piece = new Int16Array(PIECE_SAMPLES);
  filled = 0;

  /** @param {Float32Array[][]} inputs */
  process(inputs) {
    for (const sample of inputs[0][0] ?? []) {
      this.piece[this.filled++] = Math.max(-1, Math.min(1, sample)) * 32767;
      if (this.filled < PIECE_SAMPLES) continue;
      this.port.postMessage(this.piece.slice());
      this.filled = 0;
    }
    return true;
  }
}

registerProcessor('microphone-pieces', MicrophonePieces);
export {};
