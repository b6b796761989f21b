// scripts/build.js supplies this module, from the files in ./page.

/** The page's code and its layout library, as one classic script. */
export const script: string;
export const style: string;
/** The markup inside `<body>`. */
export const body: string;
