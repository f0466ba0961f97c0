export { PermitAll, Secured, type SecuredOptions } from './access';
export { basic, type BasicOptions } from './basic';
export { bearer, type BearerOptions } from './bearer';
export { oidcLogin, type OidcLoginOptions } from './oidc-login';
export { Principal, principalOf, type Identity } from './principal';
export type { Claims } from './provider';
export type { Scheme } from './scheme';
export { withSecurity, type SecurityOptions } from './with-security';
