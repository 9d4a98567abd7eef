//! Text that may come from anywhere: escaped, measured and shortened.

/// A generous width for a character of 12 pixels. There is no font to ask.
const CHARACTER_WIDTH: f64 = 7.2;
/// From here on come the scripts of East Asia and the emoji, whose characters are square.
const FIRST_WIDE: char = '\u{2e80}';
/// The width of the longest name in a table or a paragraph, in pixels.
const LONGEST_NAME: f64 = 600.0;

/// `text` as the content of an element or an attribute. What XML forbids becomes a space.
pub fn escaped(text: &str) -> String {
    text.replace(
        |it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
    .replace('&', "&amp;")
    .replace('<', "&lt;")
    .replace('>', "&gt;")
    .replace('"', "&quot;")
}

fn letter_width(letter: char) -> f64 {
    match letter {
        FIRST_WIDE.. | 'W' | 'M' | '@' => 1.75 * CHARACTER_WIDTH,
        _ if letter.is_uppercase() => 1.3 * CHARACTER_WIDTH,
        _ => CHARACTER_WIDTH,
    }
}

/// The pixels that `text` needs at the size of a label.
pub fn width(text: &str) -> f64 {
    text.chars().map(letter_width).sum()
}

/// The bytes of the first `letters` that fit in `room` pixels.
fn fitting(letters: impl Iterator<Item = char>, mut room: f64) -> usize {
    let fits = |letter: &char| {
        room -= letter_width(*letter);
        room >= 0.0
    };
    letters.take_while(fits).map(char::len_utf8).sum()
}

/// `text` within `room` pixels. Its middle goes, since names often differ only in a last index.
pub fn shortened(text: &str, room: f64) -> String {
    if width(text) <= room {
        return text.to_owned();
    }
    let room = room - CHARACTER_WIDTH;
    let head = fitting(text.chars(), 0.6 * room);
    let tail = fitting(text.chars().rev(), 0.4 * room);
    format!("{}…{}", &text[..head], &text[text.len() - tail..])
}

/// A user's `name` for the text of a page: of bounded length, and with no backtick that marks code.
pub fn literal(name: &str) -> String {
    shortened(name, LONGEST_NAME).replace('`', "\\`")
}

/// The pieces of `text` between its backticks, so that every second one is code.
pub(crate) fn spans(text: &str) -> Vec<String> {
    let mut spans: Vec<String> = Vec::new();
    let mut is_escaped = false;
    for piece in text.split('`') {
        match spans.last_mut().filter(|_| is_escaped) {
            Some(span) => {
                span.pop();
                span.extend(["`", piece]);
            }
            None => spans.push(piece.to_owned()),
        }
        is_escaped = piece.ends_with('\\');
    }
    spans
}

/// Lines of at most `room` pixels, broken at a space where there is one.
pub(crate) fn wrapped(mut text: &str, room: f64) -> Vec<&str> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let mut end = fitting(text.chars(), room);
        if end < text.len() {
            end = text[..end].rfind(' ').map_or(end, |space| space + 1);
        }
        let line;
        (line, text) = text.split_at(end);
        lines.push(line);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_never_markup() {
        assert_eq!(escaped("<b>&\"\0\u{ffff}温"), "&lt;b&gt;&amp;&quot;  温");
        let text = format!("{}: use `this`", literal("a`b\\`c`"));
        assert_eq!(spans(&text), ["a`b\\`c`: use ", "this", ""]);
    }

    #[test]
    fn long_text_is_shortened_or_wrapped() {
        assert_eq!(shortened("coefficient[12]", 80.0), "coeffi…[12]");
        assert_eq!(shortened("温度温度温度温度", 60.0), "温度…度");
        assert_eq!(
            wrapped("one two seventeen", 60.0),
            ["one two ", "seventee", "n"]
        );
    }
}
