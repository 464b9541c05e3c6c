/** Three small synthesised sounds, as 16-bit mono WAV files. */
import { noise } from './brushes.js';

const RATE = 11025;
const sine = (cycles) => Math.sin(2 * Math.PI * cycles);

function wav(seconds, wave) {
  const count = Math.round(seconds * RATE);
  const file = Buffer.alloc(44 + count * 2);
  file.write('RIFF    WAVEfmt ');
  file.writeUInt32LE(file.length - 8, 4);
  file.writeUInt32LE(16, 16); // The format chunk's size.
  file.writeUInt16LE(1, 20); // PCM.
  file.writeUInt16LE(1, 22); // Channels.
  file.writeUInt32LE(RATE, 24);
  file.writeUInt32LE(RATE * 2, 28); // Bytes for a second.
  file.writeUInt16LE(2, 32); // Bytes for a sample.
  file.writeUInt16LE(16, 34); // Bits for a sample.
  file.write('data', 36);
  file.writeUInt32LE(count * 2, 40);
  for (let index = 0; index < count; index++) {
    const envelope = Math.min(1, index / 60) * (1 - index / count) ** 2;
    file.writeInt16LE(Math.round(wave(index / RATE) * envelope * 16000), 44 + index * 2);
  }
  return file;
}

export const SOUNDS = {
  chirp: wav(0.18, (time) => sine(700 * time + 2200 * time ** 2)),
  puff: wav(0.2, (time) => noise({ x: time * 4000, y: 0, z: 0 }) - 0.5),
  step: wav(0.08, (time) => sine(170 * time - 500 * time ** 2)),
};
