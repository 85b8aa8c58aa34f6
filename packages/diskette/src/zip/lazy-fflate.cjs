// fflate builds its tables as it loads, which would add some 6 ms to every command. `require` is the one way to load it
// at the first ZIP and stay synchronous; Node and both bundlers honour it.
exports.loadFflate = () => require('./used-fflate.mjs');
