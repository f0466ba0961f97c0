export { Link, linkTemplateTo, linkTo, type Links } from './link';
export { CollectionModel, EntityModel, PagedModel } from './models';
export { Pageable } from './pageable';
