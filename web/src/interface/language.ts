// The reader's language, and words and numbers in it.
import { wording } from "./wording";

export type Language = "en" | "zh";
export type Phrase = keyof typeof wording;

const KEY = "geo3dml.language";
let current: Language = (localStorage.getItem(KEY) ?? navigator.language).startsWith("zh") ? "zh" : "en";

export function language(): Language {
  return current;
}

export function switchLanguage(): void {
  current = current === "en" ? "zh" : "en";
  localStorage.setItem(KEY, current);
}

/** The phrase, with `values` in place of its `{0}`, `{1}` and so on. */
export function t(phrase: Phrase, ...values: (string | number)[]): string {
  return wording[phrase][current === "en" ? 0 : 1].replace(/\{(\d)\}/g, (_, place: string) => {
    const value = values[Number(place)] ?? "";
    return typeof value === "number" ? quantity(value) : value;
  });
}

/** For reading: grouped, with two decimals or four significant digits. */
export function quantity(value: number): string {
  return value.toLocaleString(
    current,
    Math.abs(value) >= 100 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 4 },
  );
}

/** In the reader's time zone, as 2026-01-31 14:05. */
export function dateAndTime(timestamp: string): string {
  const time = new Date(timestamp);
  return new Date(time.getTime() - 60_000 * time.getTimezoneOffset()).toISOString().slice(0, 16).replace("T", " ");
}

export function fileSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${["B", "kB", "MB", "GB"][power] ?? ""}`;
}
