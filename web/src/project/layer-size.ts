// Whether a layer is fetched whole or streamed as tiles.
import type { Collection } from "../api/types";

const MOST_WHOLE_FEATURES = 10_000;
const MOST_WHOLE_ELEMENTS = 300_000;

/** For `count` of a collection's features, if they are of its average size. */
export function needsTiles(collection: Collection, count = collection.count): boolean {
  return count > MOST_WHOLE_FEATURES || (collection.elementCount * count) / collection.count > MOST_WHOLE_ELEMENTS;
}
