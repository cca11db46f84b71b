// The C code's messages name the command's options as their cures. This names the page's controls.

/** @type {[RegExp, string][]} whole phrases first, and then lone options */
const TERMS = [
  [/ \(if it has no loader, see `microtan bootstrap`\)/g, ''],
  [/\(see `microtan loader --help`\)/g, '(see “Play the loader”, under Port settings)'],
  [/, or install them with `microtan firmware add`/g, ''],
  [/give the BASIC ROMs with --rom/g, 'add the BASIC ROMs under “Firmware”'],
  [/a ROM image goes in with --rom/g, 'a ROM image goes in under “Firmware”'],
  [/, or give the emulator --rom/g, ''],
  [/give `microtan firmware add` its address with --at/g, 'give its “ROM address” first'],
  [/: `microtan firmware add ROM`/g, ', add its ROM under “Firmware”'],
  [/with `microtan firmware add ROM`/g, 'under “Firmware”'],
  [/: `microtan firmware add TANEX-MANUAL.txt`/g, ', add the TANEX manual’s text under “Firmware”'],
  [/try --firmware built-in/g, 'remove the ROMs under “Firmware”'],
  [/`microtan decode --remaster`/g, 'Mend'],
  [/`microtan decode`/g, 'Recover'],
  [/`microtan encode`/g, 'Play'],
  [/`microtan convert ([^`]*)`/g, 'the command line’s “microtan convert $1”'],
  [/use `send --text`/g, 'use the terminal'],
  [/leave out --text, and `send` starts/g, 'use Send, which starts'],
  [/leave out --text/g, 'use Send'],
  [/use --raw to send the bytes as they are/g, 'take it out'],
  [/use --flow none/g, 'turn off “RTS/CTS flow control”'],
  [/add --from bin and --at to write the file as it stands/g, 'choose a Microtan’s format'],
  [/to use it, add --entry (\w+)/g, 'to use it, set “Start at” to $1'],
  [/leave out --run/g, 'turn off “Start the program”'],
  [/give them with --set/g, 'give them in Mend'],
  [/--remaster writes it/g, '“Save a clean tape” writes it'],
  [/--as t65 keeps it/g, 'saving it as .t65 keeps it'],
  [/such as --format (raw[\w-]+)/g, 'such as $1, under “Options”'],
  [/with --at, as in --at \w+/g, 'under “Load at”'],
  [/(add|give) --from bin( and --at)?/g, 'press “Read as a raw binary”'],
  [/ \(--from \w+\)|; --at gives another/g, ''],
  [/give --at (\d+)/g, 'set “Load at” to $1'],
  [/--at\b/g, '“Load at”'],
  [/--format (\S+)/g, 'the format $1'],
  [/--channel (\S+)/g, 'setting “Channel” to $1'],
  [/--clock 1\.5/g, '“Clock” set to 1.5 MHz'],
  [/--against/g, '“Compare with”'],
  [/--baud/g, '“Baud rate”'],
  [/--char-delay/g, '“Delay after a key”'],
  [/--framing/g, '“Framing”'],
  [/--line-delay/g, '“Delay after a line”'],
  [/--margins/g, '“Find the margins”'],
  [/--name/g, '“Name on tape”'],
  [/--ram/g, '“RAM”'],
];

/** @param {string} text */
export function inPageTerms(text) {
  return TERMS.reduce((result, [pattern, term]) => result.replace(pattern, term), text);
}
