import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { load } from '../../../support/data.js';

const TEXTS = {
  polish:
    'Przesyłka dotarła późno. Obsługa była miła i chętnie pomogła. Jakość jest świetna więc zamówię następną książkę',
  czech: 'Zboží přišlo včas a v pořádku. Děkuji za skvělé služby. Příště určitě objednám ještě další věci',
  slovak: 'Ďakujem za rýchle doručenie. Veľmi dobrá kvalita. Môžem odporúčať každému kto chce ušetriť veľa peňazí',
  hungarian:
    'A minőség kitűnő és a szállítás időben történt. Gyönyörű színű. Először féltem de tökéletesen működő erős gép',
  croatian:
    'Narudžba je stigla već jučer. Među najboljima u kući. Također ću preporučiti. Događa se često da dođe oštećeno',
  slovenian: 'Naročilo je prišlo pravočasno. Všeč mi je način plačila. Priporočam če iščete več kot običajno pomoč',
  romanian:
    'Mulţumesc pentru livrarea rapidă. Preţul este bun şi cărţile sunt în stare bună. Aştept următoarea comandă',
  turkish: 'Ürün çok hızlı ulaştı. Satıcı ilgiliydi ve fiyatı uygundu. İade etmeyi düşünmüyorum. Teşekkürler beğendim',
  lithuanian:
    'Prekė atėjo greitai. Ačiū už puikų aptarnavimą. Kokybė gera ir dėžė nepažeista. Būtinai užsisakysiu iš jūsų',
  latvian: 'Prece pienāca ļoti ātri. Kvalitāte ir lieliska un pārdevējs laipns. Noteikti pasūtīšu vēl kādu grāmatu',
  vietnamese:
    'Giao hàng nhanh. Tôi đa\u0303 nhâ\u0323n đươ\u0323c sa\u0309n phâ\u0309m râ\u0301t đe\u0323p. Ca\u0309m ơn cư\u0309a hàng',
  icelandic: 'Þjónustan var frábær og maturinn góður. Ég mæli með þessum stað. Nýja húsið er dýrt en það þýðir ekkert',
  faroese: 'Maturin var góður og tænastan skjót. Eg fari aftur í morgin við børnunum. Tað er ov dýrt á sumri',
  danish: 'Maden var lækker og tjeneren sød. Vi kommer igen på lørdag. Værelset var større end før',
  french: 'Très bon hôtel près de la forêt. Le garçon était aimable. Où dîner à Noël? Un chef-d’œuvre sûr à voir',
  german: 'Die Größe paßt überhaupt nicht. Schöne Qualität für 20 m² – „Ärger“ gab es später',
  italian: 'Il caffè è buono però la città è più cara. Lunedì andrò lì perché è così',
  portuguese: 'Não gostei das instruções. O preço é ótimo e você recebe amanhã. Três irmãos estão à espera no 1º andar',
  spanish: '¿Qué pasó con mi pedido? ¡Llegó mañana! El niño está feliz con su pingüino. Aquí también según el nº 5',
  estonian: 'Kõik oli väga hea ja müüja sõbralik. Töö sai õigeks ajaks. Šokolaad jõudis öösel',
  english: 'A naïve café in São Paulo. José and Björk had crème brûlée for £5 – it’s “fine” at 20° with ½ a piñata',
};

const linesOf = (language) => TEXTS[language].split('. ');
const csvOf = (lines) => `text,label\n${lines.map((line, row) => `${line},${row % 2}\n`).join('')}`;
const textsOf = ({ rows }) => rows.map(([text]) => text.normalize());

test.each([
  ...['polish', 'czech', 'slovak', 'hungarian', 'croatian', 'slovenian', 'romanian'].map((name) => [
    name,
    'windows-1250',
  ]),
  ...['polish', 'czech', 'slovenian'].map((name) => [name, 'iso-8859-2']),
  ['polish', 'cp852'],
  ['turkish', 'windows-1254'],
  ['lithuanian', 'windows-1257'],
  ['latvian', 'windows-1257'],
  ['vietnamese', 'windows-1258'],
  ['french', 'macintosh'],
  ['danish', 'cp850'],
])('%s in %s is recognised, with a warning', async (language, encoding) => {
  const read = await load({ 'a.csv': iconv.encode(csvOf(linesOf(language)), encoding) });
  expect(read.summary.encoding).toBe(encoding);
  expect(textsOf(read)).toEqual(linesOf(language).map((line) => line.normalize()));
  expect(read.warnings.join()).toContain(`looks like ${encoding}. If that is wrong, set data.encoding`);
});

const WESTERN = 'icelandic faroese danish french german italian portuguese spanish estonian english'.split(' ');

test.each([...WESTERN.map((language) => [language]), WESTERN].map((languages) => [languages]))(
  '%s stays Windows-1252, with only a note',
  async (languages) => {
    const lines = languages.flatMap(linesOf);
    const read = await load({ 'a.csv': iconv.encode(csvOf(lines), 'windows-1252') });
    expect(textsOf(read)).toEqual(lines);
    expect(read.warnings.join()).not.toContain('encoding');
  },
);

test('stray symbols in Western text are no sign of another page', async () => {
  const lines = ['it‘s 20¡C here', 'we‘ll win¡ for 5p£'];
  expect(textsOf(await load({ 'a.csv': iconv.encode(csvOf(lines), 'windows-1252') }))).toEqual(lines);
});

test('one telling word gives a warning that names the likely page, and data.encoding settles it', async () => {
  const files = { 'a.csv': iconv.encode(csvOf(['dobry film', 'słaby film']), 'windows-1250') };
  expect((await load(files)).warnings.join()).toMatch(/line 3.*set data.encoding to windows-1250/);
  expect(textsOf(await load(files, { encoding: 'windows-1250' }))).toEqual(['dobry film', 'słaby film']);
});

test('text that starts too late to be recognised is not passed over in silence', async () => {
  const lines = [...Array.from({ length: 20_000 }, (_, row) => `plain row number ${row}`), ...linesOf('polish')];
  const { warnings } = await load({ 'a.csv': iconv.encode(csvOf(lines), 'windows-1250') });
  expect(warnings.join()).toMatch(/line 20002.*set data.encoding to windows-1250/);
});

test('a file that mixes UTF-8 with another page is refused', async () => {
  const text = csvOf(linesOf('polish'));
  const content = Buffer.concat([Buffer.from(text), iconv.encode(text.slice(11), 'windows-1250')]);
  await expect(load({ 'a.csv': content })).rejects.toThrow(/looks like windows-1250, so save every line as UTF-8/);
});

test('a folder of texts is refused until its page is named', async () => {
  const files = Object.fromEntries(
    linesOf('turkish').map((line, row) => [
      `set/${row < 2 ? 'neg' : 'pos'}/${row}.txt`,
      iconv.encode(line, 'windows-1254'),
    ]),
  );
  await expect(load(files, { path: 'set' })).rejects.toThrow(/set data.encoding to windows-1254/);
  expect(textsOf(await load(files, { path: 'set', encoding: 'windows-1254' }))).toEqual(linesOf('turkish'));
});
