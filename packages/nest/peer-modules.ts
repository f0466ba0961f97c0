/**
 * Nest's modules, where an app has loaded `conneg/nest` by `import`. Under a loader such as tsx,
 * `require` would give it a second copy of Nest, whose classes the app's injector doesn't know.
 */
export const peerModules: { common?: object; core?: object } = {};
