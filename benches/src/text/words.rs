//! Vocabularies in order of frequency: real common words, then a tail built from syllables.

use std::sync::LazyLock;

use super::Random;

pub type Vocabulary = LazyLock<Vec<&'static str>>;

pub static ENGLISH: Vocabulary = LazyLock::new(|| {
    vocabulary(
        "the of and to a in that is was he for it with as his on be at by had not are but from or \
         have an they which one you were her all she there would their we him been has when who \
         will more no if out so said what up its about into than them can only other new some \
         could time these two may then do first any my now such like our over man me even most \
         made after also did many before must through back years where much your way well down \
         should because each just those people how too little state good very make world still \
         own see work long here between both life being under never day same another know while \
         last might great old year off come since against go came right used take three house \
         during without again place around however home small found thought went say part once \
         general high upon school every does number water morning nothing something government \
         system question business information development evening river window letter harbour",
        "re in con de ter per com pro an en al ver ar st or ma ti ca la ra ne lo mi su ble tr po \
         ex dis ch sh th ou ea ur ol el ic fa gr pl wa be ho ck qu",
        "s ed ing e er y ly t ion al es ment ation ous ive ness n d",
    )
});

pub static RUSSIAN: Vocabulary = LazyLock::new(|| {
    vocabulary(
        "и в не на я что он с как а то это по она к но они мы из у за от так все же вы о ты бы \
         было его только для уже был когда ещё вот да если нет или даже меня чтобы до время может \
         сказал очень человек года жизни теперь потом после здесь тогда день дело себя один раз \
         сейчас можно надо больше ничего работы дома всегда люди конечно сегодня вопрос город \
         хорошо несколько почему которые говорит место стороны страны утром дорога письмо",
        "по на ра ко ст но ве ли то пр ен ро ка за до ни ол ер ва те ми ло го бы де об ры чи ду жи \
         ша хо зн сл тр мя щу лю",
        "а ы и е ом ой ть ет ый ая ого ов ла ение ость ами ить ся",
    )
});

pub static CHINESE: Vocabulary = LazyLock::new(|| {
    let common = "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下\
                  自之年过发后作里用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其\
                  些主样理心她本前开但因只从想实日者意无力它与长把机十民第公此已工使情明性知全三又关点正\
                  业外将两高间由问很最重并物手应向头文体政美相见被利什二等产或新己制身果加西月话合回特市";
    let tail = (0..3000).filter_map(|step| char::from_u32(0x4E10 + step * 6));
    common.chars().chain(tail).map(|c| &*c.to_string().leak()).collect()
});

pub static IDENTIFIERS: Vocabulary = LazyLock::new(|| {
    vocabulary(
        "value name index len data result item key path buf count state node id config size text \
         error input start end next file line offset user request cache token table queue span \
         entry limit output context handle reader writer parent session message buffer",
        "re con de par ser get set map ptr ctx fmt src dst arg val tmp pos col row max min op ty",
        "er s _id _len _mut ed _at _ref",
    )
});

fn vocabulary(common: &'static str, syllables: &str, endings: &str) -> Vec<&'static str> {
    let [syllables, endings] = [syllables, endings].map(|list| Vec::from_iter(list.split(' ')));
    let mut random = Random::default();
    let mut words: Vec<_> = common.split(' ').collect();
    for rank in words.len()..words.len() * 50 {
        // Rarer words are longer.
        let length = 1 + usize::from(rank > 400) + random.rank(3);
        let stem: String = (0..length).map(|_| syllables[random.below(syllables.len())]).collect();
        words.push((stem + random.pick(&endings)).leak());
    }
    words
}
