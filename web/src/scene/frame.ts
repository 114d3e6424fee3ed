// Between a project's stored coordinates and the scene's, which are metres east, up and south of its middle.
// Survey coordinates have too many digits for a GPU, so they stay on this side, as doubles.
import { Box3, Vector3 } from "three";
import type { Extent, Xy, Xyz } from "../api/types";

/** As a GLB's scene gives it. */
export interface Placement {
  origin: Xyz;
  northFirst: boolean;
  metresPerUnit: Xy;
  metresPerHeightUnit: number;
}

export class Frame {
  constructor(readonly placement: Placement) {}

  toScene([x, y, z]: Xyz): Vector3 {
    const { origin, northFirst, metresPerUnit, metresPerHeightUnit } = this.placement;
    const [a, b] = [x - origin[0], y - origin[1]];
    return new Vector3(
      (northFirst ? b : a) * metresPerUnit[0],
      (z - origin[2]) * metresPerHeightUnit,
      -(northFirst ? a : b) * metresPerUnit[1],
    );
  }

  toStored(at: Vector3): Xyz {
    const { origin, northFirst, metresPerUnit, metresPerHeightUnit } = this.placement;
    const [east, north] = [at.x / metresPerUnit[0], -at.z / metresPerUnit[1]];
    return [
      origin[0] + (northFirst ? north : east),
      origin[1] + (northFirst ? east : north),
      origin[2] + at.y / metresPerHeightUnit,
    ];
  }

  /** To about a centimetre, which is finer than a click. */
  toRounded(at: Vector3): Xyz {
    const decimals = this.placement.metresPerUnit[1] > 1000 ? 7 : 2;
    const [x, y, z] = this.toStored(at);
    return [Number(x.toFixed(decimals)), Number(y.toFixed(decimals)), Number(z.toFixed(2))];
  }

  box([x0, y0, z0, x1, y1, z1]: Extent): Box3 {
    return new Box3().setFromPoints([this.toScene([x0, y0, z0]), this.toScene([x1, y1, z1])]);
  }
}
