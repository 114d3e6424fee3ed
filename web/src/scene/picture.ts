// An image on a surface: a deliverable's texture, or the values across a cut.
import type { Appearance, Xyz } from "../api/types";

/** An image is shrunk to this many pixels a side to find its mean colour. */
const SAMPLE_SIDE = 64;

export interface Picture {
  image: ImageBitmap | OffscreenCanvas;
  /** glTF's number for how it repeats. */
  wrap?: number;
  /** Of a texture: its red, green and blue, from 0 to 1. */
  mean?: Xyz;
  /** Whether each pixel is a value, which must not blend with the next, and may be missing. */
  isValues?: boolean;
}

function meanColor(image: ImageBitmap): Xyz | undefined {
  const pen = new OffscreenCanvas(SAMPLE_SIDE, SAMPLE_SIDE).getContext("2d");
  if (!pen) return undefined;
  pen.drawImage(image, 0, 0, SAMPLE_SIDE, SAMPLE_SIDE);
  const { data } = pen.getImageData(0, 0, SAMPLE_SIDE, SAMPLE_SIDE);
  const mean = (channel: number) =>
    data.reduce((sum, sample, place) => (place % 4 === channel ? sum + sample : sum), 0) / SAMPLE_SIDE ** 2 / 255;
  return [mean(0), mean(1), mean(2)];
}

/** A damaged image gives nothing, and leaves its features in their plain colour. */
export async function loadPicture(file: Blob, wrap: number): Promise<Picture | undefined> {
  const image = await createImageBitmap(file).catch(() => null);
  return image ? { image, wrap, mean: meanColor(image) } : undefined;
}

/** With the one colour that stands for it in lists, as it does in the service's drawings. */
export function withPicture(style: Appearance, { mean = [1, 1, 1] }: Picture): Appearance {
  const [red, green, blue, alpha] = style.color;
  return { ...style, color: [red * mean[0], green * mean[1], blue * mean[2], alpha] };
}
