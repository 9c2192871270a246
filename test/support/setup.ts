import fc from 'fast-check';

fc.configureGlobal({ seed: 2021 });
delete process.env.HEMOGRID_TOKEN;
