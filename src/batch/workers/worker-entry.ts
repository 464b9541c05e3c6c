// What piscina loads, built as CommonJS. Piscina would `require` an ES module, and Node aborts the whole process
// if a worker is terminated in the middle of that, as happens when a run ends before the worker is ready.
export default import('./worker.js').then((worker) => worker.default);
