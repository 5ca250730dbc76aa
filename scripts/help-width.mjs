// Stands in for string-width inside yargs, which lays out its help on every run. That help is plain ASCII, and the
// real package's Unicode tables would take a tenth of the command's start-up.
export default function stringWidth(text) {
  return text.length;
}
