// Names what is used, so that a bundle leaves out the rest. The browser entry is plain JavaScript that runs anywhere,
// where the other one loads worker_threads.
export { unzipSync } from 'fflate/browser';
