export const language = globalThis.document?.documentElement.lang.startsWith("ja") ? "ja" : "en";

/** Both languages stand together where the text is used, so that neither can be left out. */
export function say(english: string, japanese: string): string {
  return language === "ja" ? japanese : english;
}
