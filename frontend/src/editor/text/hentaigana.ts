const FIRST_CODE_POINT = 0x1b002;

/** Each kana, then the kanji that its forms grew from (字母), in Unicode's order. */
const ORIGINS = `
  あ安愛阿惡 い以伊意移 う宇宇憂有雲 え盈縁衣衣要 お於於隱
  か佳加可可嘉我歟賀閑香駕家 き喜幾幾支木祈貴起 く久久九供倶具求 け介介希氣計遣 こ古故許期
  さ乍佐佐左差散斜沙 し之之事四志新 す受壽數數春春須須 せ世世世勢聲 そ所所曾曾楚蘇處
  た堂多多當 ち千地智知知致遲 つ川川津都徒 て亭低傳天天天帝弖轉 と土度東登登砥等
  な南名奈奈奈菜那那難 に丹二仁兒爾爾耳而 ぬ努奴怒 ね年年年根熱禰子 の乃濃能能農
  は八半婆波盤盤破者者葉頗 ひ悲日比避非飛飛 ふ不婦布 へ倍弊弊遍邊邊部 ほ保保報奉寶本本豐
  ま万末末滿滿萬麻 み三微美美美見身 む武無牟舞 め免面馬 も母毛毛毛茂裳
  や也也屋耶耶夜 ゆ游由由遊 よ代余與與與餘 ら羅良良良 り利利李梨理里離 る流留留留累類 れ禮禮連麗 ろ呂呂婁樓路露
  わ倭和和王王 ゐ井井居爲遺 ゑ惠衞衞衞 を乎乎尾緒越遠遠 ん无无`;

export interface Hentaigana {
  text: string;
  kana: string;
  origin: string;
}

export const HENTAIGANA: Hentaigana[] = ORIGINS.trim()
  .split(/\s+/)
  .flatMap(([kana = "", ...origins]) => origins.map((origin) => ({ kana, origin })))
  .map((form, index) => ({ ...form, text: String.fromCodePoint(FIRST_CODE_POINT + index) }))
  .concat({ text: "\u{1B001}", kana: "え", origin: "江" });

/** The plain kana behind a reading: か for が, and for each of its old forms. */
export function plainKana(text: string): string | undefined {
  const [base] = text.normalize("NFD");
  return HENTAIGANA.find((form) => form.text === base || form.kana === base)?.kana;
}
