//! What people call the kinds of place.

/// Some kinds as the index has them, parted by spaces, and what they are called. OSM's own word for any kind needs no row.
#[rustfmt::skip]
pub const KINDS: &[(&str, &str)] = &[
    ("pharmacy", "pharmacies, apotheke, pharmacie, farmacia, apotheek, apteekki, apteka, аптека"),
    ("pharmacy chemist", "drugstore, chemist"),
    ("chemist", "drogerie, droguerie, drogueria, drogaria"),
    (
        "supermarket",
        "supermarket, grocery, groceries, grocery store, supermarkt, lebensmittel, supermarche, supermercado, \
         supermercato, супермаркет",
    ),
    ("convenience kiosk", "convenience store, corner shop, spati, epicerie, alimentari, mercearia"),
    (
        "bakery",
        "bakery, bakeries, baker, backerei, baeckerei, backer, boulangerie, panaderia, panetteria, panificio, padaria",
    ),
    ("butcher", "metzger, metzgerei, fleischerei, boucherie, carniceria, macelleria, acougue, talho"),
    (
        "fuel",
        "fuel, petrol, petrol station, gas station, gas, filling station, tankstelle, tanken, station service, essence, \
         gasolinera, benzinaio, distributore, posto de gasolina, posto de combustivel, азс, заправка",
    ),
    (
        "charging_station charging",
        "charger, ev charger, ev charging, ladesaule, ladestation, borne de recharge, punto de recarga, colonnina, \
         carregador",
    ),
    (
        "parking",
        "car park, parking lot, parking garage, parkplatz, parkhaus, aparcamiento, estacionamiento, parcheggio, \
         estacionamento, парковка",
    ),
    (
        "atm",
        "atm, cash machine, cashpoint, geldautomat, bankomat, distributeur de billets, cajero, cajero automatico, \
         bancomat, caixa eletronico, multibanco, банкомат",
    ),
    ("bank", "banque, banco, banca, банк"),
    ("post_office", "post, postamt, postfiliale, poste, bureau de poste, correos, ufficio postale, correios, почта"),
    (
        "post_box",
        "postbox, mailbox, letterbox, briefkasten, boite aux lettres, buzon, buca delle lettere, caixa de correio",
    ),
    ("toilets", "toilet, restroom, wc, loo, toilette, aseo, bano, bagno, bagni, banheiro, туалет"),
    ("drinking_water", "water fountain, trinkwasser, eau potable, agua potable, fontanella, bebedouro"),
    ("restaurant", "gaststatte, restaurante, ristorante, ресторан"),
    ("cafe", "coffee, coffee shop, kaffee, cafeteria, caffe, caffetteria, кафе"),
    ("fast_food", "takeaway, imbiss, restauration rapide, comida rapida, lanchonete"),
    ("pub bar biergarten", "kneipe, birreria, boteco"),
    ("ice_cream", "eisdiele, eiscafe, glacier, heladeria, gelateria, sorveteria"),
    ("hotel motel", "hotel, albergo, alberghi, гостиница"),
    ("hotel motel guest_house hostel", "accommodation, unterkunft, hebergement, alojamiento, pousada"),
    ("camp_site caravan_site", "campsite, campground, camping, campingplatz, campeggio"),
    ("hospital", "krankenhaus, klinikum, hopital, ospedale, больница"),
    ("doctors clinic", "doctor, gp, arzt, arztpraxis, medecin, medico"),
    ("dentist", "zahnarzt, dentiste, dentista"),
    ("veterinary", "vet, tierarzt, veterinaire, veterinario"),
    ("police", "police station, polizei, commissariat, policia, comisaria, polizia, delegacia"),
    ("fire_station", "feuerwehr, pompiers, bomberos, vigili del fuoco, bombeiros"),
    ("townhall", "town hall, city hall, rathaus, mairie, hotel de ville, ayuntamiento, municipio, prefeitura"),
    ("school", "schule, ecole, escuela, colegio, scuola, escola, школа"),
    ("kindergarten childcare", "nursery, daycare, kita, creche, guarderia, asilo"),
    (
        "university college",
        "universities, universitat, hochschule, universite, universidad, universita, universidade",
    ),
    ("library", "libraries, bibliothek, bucherei, bibliotheque, biblioteca, библиотека"),
    (
        "place_of_worship",
        "church, mosque, synagogue, temple, kirche, moschee, eglise, mosquee, iglesia, mezquita, chiesa, moschea, \
         igreja",
    ),
    ("museum", "museen, musee, museo, museu, музеи"),
    ("cinema", "movie theater, kino, cine"),
    ("theatre", "theater, teatro, театр"),
    ("park", "parc, parque, parco, парк"),
    ("playground", "spielplatz, aire de jeux, parque infantil, parco giochi, parquinho"),
    ("swimming_pool water_park", "swimming pool, pool, schwimmbad, piscine, piscina"),
    ("fitness_centre", "gym, fitnessstudio, salle de sport, gimnasio, palestra, academia"),
    ("stadium", "stadion, stade, estadio, stadio"),
    ("cemetery grave_yard", "cemetery, friedhof, cimetiere, cementerio, cimitero, cemiterio"),
    ("hairdresser", "barber, hair salon, friseur, coiffeur, peluqueria, parrucchiere, cabeleireiro"),
    ("laundry dry_cleaning", "launderette, laundromat, waschsalon, laverie, lavanderia"),
    ("car_repair", "garage, mechanic, werkstatt, autowerkstatt, taller, officina"),
    ("car_wash", "waschanlage, lavage auto, autolavado, autolavaggio, lava rapido"),
    ("bicycle", "bike shop, fahrradladen, magasin de velos, tienda de bicicletas, ciclista, bicicletaria"),
    (
        "bicycle_rental",
        "bike rental, bike hire, leihrad, location de velos, alquiler de bicicletas, noleggio bici, aluguel de \
         bicicletas",
    ),
    ("books", "bookshop, bookstore, buchhandlung, librairie, libreria, livraria"),
    ("doityourself hardware", "hardware store, diy, baumarkt, bricolage, ferreteria, ferramenta, ferragens"),
    ("florist", "blumenladen, fleuriste, floristeria, fioraio, floricultura"),
    ("optician", "optiker, opticien, optica, ottico, otica"),
    (
        "mall",
        "shopping centre, shopping center, einkaufszentrum, centre commercial, centro comercial, centro commerciale, \
         shopping",
    ),
    ("marketplace", "market, wochenmarkt, marche, mercado, mercato"),
    ("taxi", "taxi rank, taxistand"),
    ("aerodrome", "airport, flughafen, aeroport, aeropuerto, aeroporto, аэропорт"),
    (
        "railway_station railway_stop",
        "railway station, train station, rail station, bahnhof, bf, bhf, gare, estacion de tren, stazione ferroviaria, \
         estacao de trem, estacao ferroviaria, вокзал",
    ),
    (
        "metro_station metro_stop",
        "metro, metro station, subway, subway station, underground, u bahn, station de metro, estacion de metro, \
         metropolitana, estacao de metro, метро",
    ),
    (
        "railway_station railway_stop metro_station metro_stop bus_station tram_station station",
        "station, stn, estacion, stazione, estacao, станция",
    ),
    ("bus_station", "coach station, busbahnhof, zob, gare routiere, estacion de autobuses, autostazione, rodoviaria"),
    (
        "bus_stop bus_station",
        "bus stop, bushaltestelle, arret de bus, parada de autobus, fermata autobus, ponto de onibus",
    ),
    (
        "tram_stop tram_station",
        "tram stop, strassenbahnhaltestelle, arret de tram, parada de tranvia, fermata del tram",
    ),
    ("bus_stop tram_stop stop", "stop, haltestelle, arret, parada, fermata, paragem, остановка"),
    ("ferry_station ferry_stop", "ferry, ferry terminal, fahre, embarcadere, ferri, traghetto, balsa"),
    ("motorway_junction", "exit, junction, ausfahrt, anschlussstelle, sortie, salida, uscita, saida"),
    (
        "services rest_area",
        "services, rest area, raststatte, rastplatz, aire de repos, area de servicio, area di servizio",
    ),
    ("postcode", "zip, zip code, plz, postleitzahl, code postal, codigo postal, cap, cep"),
];

/// The words that one feed adds to a station's name, and another does not.
pub const STATIONS: [&str; 11] =
    ["station", "railway", "rail", "train", "bahnhof", "gare", "stazione", "fs", "estacion", "estacao", "metro"];

/// The endings of a plural.
pub const PLURALS: [&str; 5] = ["s", "es", "n", "en", "e"];

pub const NEAR_ME: &str = "near me, near here, nearby, nearest, closest, around me, in der nahe, in meiner nahe, nachste, nachster, \
    pres de moi, a proximite, le plus proche, la plus proche, cerca de mi, cerca, cercano, cercana, mas cercano, mas cercana, \
    vicino a me, nelle vicinanze, piu vicino, piu vicina, perto de mim, mais proximo, mais proxima, рядом";

/// Each may stand between a kind and a place.
pub const NEAR: &str =
    "in, near, at, by, around, close to, bei, beim, am, nahe, a, pres de, en, cerca de, vicino a, em, perto de, в, у";
