//! The countries and states that may end an address. An extract seldom has their boundaries.

pub const REGIONS: [&str; 7] = [
    // Countries in English.
    "albania, algeria, andorra, argentina, australia, austria, bangladesh, belarus, belgium, bolivia, bosnia and herzegovina, \
     brazil, bulgaria, canada, chile, china, colombia, costa rica, croatia, cuba, cyprus, czechia, czech republic, denmark, ecuador, \
     egypt, england, estonia, ethiopia, fiji, finland, france, georgia, germany, ghana, great britain, greece, hungary, iceland, \
     india, indonesia, iran, ireland, israel, italy, japan, kazakhstan, kenya, latvia, liechtenstein, lithuania, luxembourg, \
     malaysia, malta, mexico, moldova, monaco, montenegro, morocco, netherlands, the netherlands, new zealand, nigeria, \
     north macedonia, northern ireland, norway, pakistan, paraguay, peru, philippines, poland, portugal, romania, russia, \
     san marino, saudi arabia, scotland, serbia, singapore, slovakia, slovenia, south africa, south korea, spain, sweden, \
     switzerland, taiwan, thailand, tunisia, turkey, ukraine, united arab emirates, united kingdom, united states, \
     united states of america, uruguay, usa, u s a, u s, venezuela, vietnam, wales",
    // In German, French, Spanish, Italian and Portuguese.
    "belgien, danemark, deutschland, frankreich, italien, luxemburg, niederlande, osterreich, polen, schweiz, spanien, tschechien, \
     vereinigte staaten, algerie, allemagne, andorre, autriche, belgique, bresil, espagne, etats unis, italie, maroc, pays bas, \
     royaume uni, suisse, tunisie, alemania, belgica, eeuu, espana, estados unidos, francia, paises bajos, reino unido, suiza, \
     belgio, germania, italia, regno unito, spagna, stati uniti, svizzera, alemanha, angola, brasil, espanha, eua, franca, \
     mocambique, suica",
    // In their own languages.
    "belgie, cesko, ceska republika, danmark, eesti, espanya, hrvatska, island, latvija, lietuva, magyarorszag, nederland, norge, \
     polska, slovenija, slovensko, suomi, sverige, turkiye, ελλαδα, беларусь, българия, россия, србия, украіна, 日 本, 中 国",
    // The United States.
    "alabama, alaska, arizona, arkansas, california, colorado, connecticut, delaware, district of columbia, d c, florida, hawaii, \
     idaho, illinois, indiana, iowa, kansas, kentucky, louisiana, maine, maryland, massachusetts, michigan, minnesota, mississippi, \
     missouri, montana, nebraska, nevada, new hampshire, new jersey, new mexico, new york, north carolina, north dakota, ohio, \
     oklahoma, oregon, pennsylvania, puerto rico, rhode island, south carolina, south dakota, tennessee, texas, utah, vermont, \
     virginia, washington, west virginia, wisconsin, wyoming",
    // Canada and Australia.
    "alberta, british columbia, manitoba, new brunswick, newfoundland and labrador, nova scotia, ontario, prince edward island, \
     quebec, saskatchewan, yukon, act, nsw, new south wales, northern territory, qld, queensland, south australia, tas, tasmania, \
     vic, victoria, western australia",
    // Germany.
    "baden wurttemberg, bayern, bavaria, brandenburg, hessen, mecklenburg vorpommern, niedersachsen, nordrhein westfalen, \
     north rhine westphalia, nrw, rheinland pfalz, saarland, sachsen, sachsen anhalt, schleswig holstein, thuringen",
    // France, Italy, Spain and Brazil.
    "cedex, ile de france, campania, emilia romagna, lazio, liguria, lombardia, piemonte, puglia, sardegna, sicilia, toscana, veneto, \
     andalucia, cataluna, catalunya, galicia, pais vasco, bahia, minas gerais, parana, rio grande do sul, santa catarina",
];
