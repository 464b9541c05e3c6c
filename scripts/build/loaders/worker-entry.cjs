// What piscina loads. It has to be CommonJS: piscina would `require` an ES module, and Node aborts the whole process
// if a worker is terminated in the middle of that, as happens when a run ends before the worker is ready.
module.exports = require('./load.cjs').load('worker').default;
