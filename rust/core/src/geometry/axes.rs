//! What a column's name says of its part in a place, in the common languages.

use unicode_normalization::UnicodeNormalization;

/// Without accents and in lower case, as [`plain_words`] leaves them.
const WORDS: [(AxisKind, &str); 4] = [
    (
        AxisKind::Longitude,
        "lon long lng lons longs longitude longitudes longitud longitudine longitudinea longit lonx \
         xlon xlong lange laenge langengrad laengengrad lengte lengtegraad lengdegrad langdegrad \
         længdegrad pituusaste dlugosc długosc delka hosszusag boylam bujur kinh долгота довгота",
    ),
    (
        AxisKind::Latitude,
        "lat lats latitude latitudes latitud latitudine latitudinea latit lattitude laty ylat xlat \
         breite breitengrad breedte breedtegraad breddegrad leveysaste szerokosc sirka szelesseg \
         enlem lintang vi широта",
    ),
    (AxisKind::X, "easting eastings rechtswert oostwaarde ostwert utme utmx mgae abscisse"),
    (AxisKind::Y, "northing northings hochwert noordwaarde nordwert utmn utmy mgan ordonnee"),
];
/// These are found inside a word, since their scripts put no space around them.
const SIGNS: [(AxisKind, &str); 2] = [
    (AxisKind::Longitude, "经度 經度 経度 东经 東經 東経 경도 الطول ลองจิจูด देशांतर"),
    (AxisKind::Latitude, "纬度 緯度 北纬 北緯 위도 العرض ละติจูด अक्षांश"),
];
/// These mean a coordinate only among words that suit one.
const LETTERS: [(AxisKind, &str); 2] =
    [(AxisKind::X, "x e east ost este est leste"), (AxisKind::Y, "y n north nord norte")];
const SUITED: &str = "utm point pos position m km meter meters metre metres ft feet gps site \
    station plot centroid center centre loc location proj projected map grid geo zone epsg wgs nad \
    etrs lambert l lv rd gk bng osgb mga gda sweref tm kord koord kordinate koordinate kordinaten \
    koordinaten";
const COORDINATE: [&str; 4] = ["coord", "cord", "cood", "cod"];
const COORDINATE_ENDINGS: [&str; 8] =
    ["", "s", "inate", "inates", "enada", "enadas", "onnee", "onnees"];
const OTHER_MEASURE: &str =
    "err error uncertainty accuracy precision sd std res resolution offset delta diff flag";
const ZONE: &str = "zone zona zonen fuso huso fuseau utmzone strefa";
const LONGEST_NAME: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AxisKind {
    Longitude,
    Latitude,
    X,
    Y,
}

/// The coordinate that a name stands for.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub kind: AxisKind,
    /// The name's other words.
    pub others: Vec<String>,
    /// Whether the coordinate's own word stood apart, or is too long to be there by chance.
    pub is_plain: bool,
}

fn is_among(word: &str, known: &str) -> bool {
    known.split_whitespace().any(|own| own == word)
}

/// In lower case and without Latin accents. Words also end at capitals, and before numbers.
pub fn plain_words(name: &str) -> Vec<String> {
    let mut bare = String::new();
    for letter in name.chars().take(LONGEST_NAME).nfd() {
        let is_accent = ('\u{300}'..='\u{36f}').contains(&letter);
        if !is_accent || !bare.ends_with(|last: char| last.is_ascii_alphabetic()) {
            bare.push(letter);
        }
    }
    let (letters, mut spaced) = (Vec::from_iter(bare.nfc()), String::new());
    let is = |k: usize, test: fn(&char) -> bool| letters.get(k).is_some_and(test);
    for (k, letter) in letters.iter().enumerate() {
        let follows = |test| k > 0 && is(k - 1, test);
        let heads_word = (1..3).all(|next| is(k + next, char::is_ascii_lowercase));
        let is_parted = (letter.is_ascii_digit() && follows(char::is_ascii_alphabetic))
            || (letter.is_ascii_uppercase()
                && (follows(char::is_ascii_lowercase)
                    || (heads_word && follows(char::is_ascii_uppercase))));
        spaced.extend(is_parted.then_some(' '));
        spaced.extend(letter.to_lowercase());
    }
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

/// `None` if the name is no coordinate's, or both's.
pub fn axis_of(name: &str) -> Option<Axis> {
    let (words, mut found) = (plain_words(name), Vec::new());
    if words.iter().any(|word| is_among(word, OTHER_MEASURE)) {
        return None;
    }
    let each = || (0..words.len()).map(|k| (&words[k], [&words[..k], &words[k + 1..]].concat()));
    for (word, others) in each() {
        let kinds = WORDS.iter().filter(|(_, known)| is_among(word, known));
        found.extend(kinds.map(|&(kind, _)| Axis { kind, others: others.clone(), is_plain: true }));
    }
    for (kind, signs) in SIGNS {
        for sign in signs.split(' ').filter(|sign| name.contains(sign)) {
            found.push(Axis {
                kind,
                others: plain_words(&name.replace(sign, " ")),
                is_plain: true,
            });
        }
    }
    if found.is_empty() {
        for (word, others) in each() {
            found.extend(glued_angle(word, &others).into_iter().chain(lettered(word, others)));
        }
    }
    found.first().filter(|first| found.iter().all(|own| own.kind == first.kind)).cloned()
}

/// As in "latdd" or "decimallongitude".
fn glued_angle(word: &str, others: &[String]) -> Option<Axis> {
    let forms = "latitude latitud lat longitude longitud long lon lng".split(' ');
    let (at, form) =
        forms.filter_map(|form| Some((word.find(form)?, form))).min_by_key(|own| own.0)?;
    let (rest, is_plain) = ([&word[..at], &word[at + form.len()..]], word.contains("itud"));
    let kind = if form.starts_with("lat") { AxisKind::Latitude } else { AxisKind::Longitude };
    let parts = rest.into_iter().filter(|part| !part.is_empty()).map(String::from);
    let others = others.iter().cloned().chain(parts).collect();
    (is_plain || rest.contains(&"")).then_some(Axis { kind, others, is_plain })
}

/// As in "utm_e" or "xcoord".
fn lettered(word: &str, others: Vec<String>) -> Option<Axis> {
    let is_glued = |letter: &str| {
        let after = |rest: &str| {
            COORDINATE.iter().any(|own| rest.starts_with(own))
                || is_among(rest, "pos utm loc location")
        };
        let before = |rest: &str| COORDINATE.contains(&rest) || is_among(rest, "pos point");
        word.strip_prefix(letter).is_some_and(after)
            || word.strip_suffix(letter).is_some_and(before)
    };
    let (kind, known) =
        LETTERS.into_iter().find(|(_, known)| is_among(word, known) || is_glued(&known[..1]))?;
    let is_plain = word.len() > 1 || word == &known[..1] || !others.is_empty();
    others.iter().all(|word| suits(word)).then_some(Axis { kind, others, is_plain })
}

fn suits(word: &str) -> bool {
    let mut endings = COORDINATE.iter().filter_map(|own| word.strip_prefix(own));
    let digits = word.strip_suffix(['n', 's']).unwrap_or(word);
    is_among(word, SUITED)
        || endings.any(|ending| COORDINATE_ENDINGS.contains(&ending))
        || (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The one column of each of two `kinds`, among these names.
fn pair_of(axes: &[Option<Axis>], kinds: [AxisKind; 2]) -> Option<[usize; 2]> {
    let [first, second] = kinds.map(|kind| {
        let own = || {
            (0..axes.len())
                .filter_map(|k| Some((k, axes[k].as_ref()?)))
                .filter(move |own| own.1.kind == kind)
        };
        let has_plain = own().any(|(_, axis)| axis.is_plain);
        let mut best = own().filter(|(_, axis)| axis.is_plain == has_plain);
        best.next().filter(|_| best.next().is_none())
    });
    let ((x, first), (y, second)) = (first?, second?);
    ((first.is_plain && second.is_plain) || first.others == second.others).then_some([x, y])
}

fn axes(names: &[String]) -> Vec<Option<Axis>> {
    names.iter().map(|name| axis_of(name)).collect()
}

/// The columns that these names call longitude and latitude, in that order.
pub fn degree_columns(names: &[String]) -> Option<[usize; 2]> {
    pair_of(&axes(names), [AxisKind::Longitude, AxisKind::Latitude])
}

/// Those that they call x and y, or easting and northing.
pub fn map_columns(names: &[String]) -> Option<[usize; 2]> {
    pair_of(&axes(names), [AxisKind::X, AxisKind::Y])
}

/// Whether a name suits the zone of a projection, as "utm_zone" does and "climate zone" does not.
pub fn names_a_zone(name: &str) -> bool {
    let words = plain_words(name);
    let is_fitting =
        |word: &String| is_among(word, ZONE) || suits(word) || is_among(word, "no nr number");
    words.iter().any(|word| is_among(word, ZONE)) && words.iter().all(is_fitting)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_is_found_by_its_names() {
        for (names, degrees, map) in [
            ("latitud,longitud", Some([1, 0]), None),
            ("id,Länge,Breite", Some([1, 2]), None),
            ("decimalLatitude,decimalLongitude", Some([1, 0]), None),
            ("GPSLat,GPSLon,lat_error", Some([1, 0]), None),
            ("latdd,londd", Some([1, 0]), None),
            ("纬度,经度", Some([1, 0]), None),
            ("flat,along", None, None),
            ("lat,lon,start_lat,start_lon", None, None),
            ("utm_n,utm_e", None, Some([1, 0])),
            ("xcoord,ycoord,max", None, Some([0, 1])),
            ("x_speed,y_speed", None, None),
        ] {
            let names = Vec::from_iter(names.split(',').map(String::from));
            assert_eq!((degree_columns(&names), map_columns(&names)), (degrees, map), "{names:?}");
        }
    }

    #[test]
    fn only_a_projection_has_zones() {
        let names = ["utm_zone", "Zone", "UTMZone", "fuso", "climate zone", "ozone"];
        assert_eq!(names.map(names_a_zone), [true, true, true, true, false, false]);
    }
}
