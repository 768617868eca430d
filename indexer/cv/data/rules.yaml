# How the text of a CV is tagged. Case, accents and punctuation do not count, and Serbian is
# matched in either script. A rules file of your own has this form, and adds to these lists.

# The headings of each kind of section, by language. The first is the title of an added section.
sections:
  contact:
    en: [Contact, Contacts, Contact info, Contact information, Contact details, Contact me, Personal information,
         Personal details, Personal data, Personal info, Personal, Details, Get in touch]
    tr: [İletişim, İletişim bilgileri, Kişisel bilgiler]
    sr: [Kontakt, Lični podaci, Lične informacije, Kontakt podaci]
    de: [Kontakt, Kontaktdaten, Persönliche Daten, Persönliche Angaben, Angaben zur Person, Zur Person, Persönliches]
  summary:
    en: [Summary, Profile, About, About me, Objective, Info, Overview, Introduction, Bio, Biography, Statement,
         Personal statement, Personal profile, Who am I, Career objective, Professional summary,
         Philosophy]
    tr: [Özet, Hakkımda, Profil, Kariyer hedefi, Ön yazı, Amaç]
    sr: [O meni, Profil, Rezime, Sažetak, Cilj]
    de: [Profil, Über mich, Kurzprofil, Zusammenfassung, Berufsziel]
  profiles:
    en: [Profiles, Links, Social, Social media, Social networks, Online, Find me online]
    tr: [Bağlantılar, Sosyal medya]
    sr: [Profili, Linkovi, Društvene mreže]
    de: [Links, Soziale Netzwerke]
  experience:
    en: [Experience, Experiences, Work experience, Professional experience,
         Employment, Work, Work history, Employment history, Career, Positions,
         Internships, Appointments, Professional background]
    tr: [Deneyim, İş deneyimi, Deneyimler, İş deneyimleri, Tecrübe, İş tecrübesi, Stajlar]
    sr: [Radno iskustvo, Iskustvo, Zaposlenje, Karijera]
    de: [Berufserfahrung, Erfahrung, Werdegang, Berufspraxis, Praktika, Praktische Erfahrung, Tätigkeiten]
  education:
    en: [Education, Studies, Academic background, Qualifications, Degrees, Education and training]
    tr: [Eğitim, Eğitim bilgileri, Öğrenim, Öğrenim durumu]
    sr: [Obrazovanje, Školovanje, Edukacija]
    de: [Ausbildung, Bildung, Studium, Bildungsweg, Schulbildung, Akademischer Werdegang]
  projects:
    en: [Projects, Project, Portfolio, Open source]
    tr: [Projeler]
    sr: [Projekti]
    de: [Projekte]
  volunteer:
    en: [Volunteering, Volunteer, Volunteer work, Volunteer experience, Community service]
    tr: [Gönüllülük, Gönüllü çalışmalar]
    sr: [Volontiranje, Volonterski rad]
    de: [Ehrenamt, Engagement]
  skills:
    en: [Skills, Skill, Technical skills, Computer skills,
         Technologies, Competences, Competencies, Expertise, Strengths, Tech stack, Programming,
         Tools, Abilities, Knowledge, Programming languages]
    tr: [Yetenekler, Beceriler, Yetkinlikler, Bilgisayar bilgisi]
    sr: [Veštine, Vještine, Sposobnosti, Znanja, Kompetencije, Rad na računaru]
    de: [Kenntnisse, Fähigkeiten, Kompetenzen, EDV, Stärken]
  awards:
    en: [Awards, Honors, Honours, Achievements, Prizes, Recognition, Scholarships, Accomplishments]
    tr: [Ödüller, Başarılar, Burslar]
    sr: [Nagrade, Priznanja, Dostignuća]
    de: [Auszeichnungen, Preise, Stipendien]
  certificates:
    en: [Certificates, Certifications, Certification, Licenses, Courses, Training]
    tr: [Sertifikalar, Kurslar]
    sr: [Sertifikati, Kursevi, Obuke]
    de: [Zertifikate, Weiterbildung, Weiterbildungen, Fortbildungen]
  publications:
    en: [Publications, Papers, Writing]
    tr: [Yayınlar]
    sr: [Publikacije, Radovi]
    de: [Publikationen, Veröffentlichungen]
  languages:
    en: [Languages, Language, Language skills]
    tr: [Diller, Yabancı dil, Yabancı diller, Dil bilgisi]
    sr: [Jezici, Strani jezici, Znanje jezika]
    de: [Sprachen, Sprachkenntnisse, Fremdsprachen]
  interests:
    en: [Interests, Hobbies]
    tr: [İlgi alanları, Hobiler]
    sr: [Interesovanja, Hobiji]
    de: [Interessen, Hobbys, Freizeit]
  references:
    en: [References, Referees, Recommendations]
    tr: [Referanslar]
    sr: [Preporuke, Reference]
    de: [Referenzen]
  other:
    en: [Other, Other information, Additional information, Miscellaneous, Activities, Extracurricular, Coursework,
         Research, Teaching, Talks, Presentations, Leadership, Memberships, Affiliations, Patents, Conferences]
    tr: [Diğer, Ek bilgiler, Etkinlikler, Üyelikler]
    sr: [Ostalo, Dodatne informacije, Aktivnosti]
    de: [Sonstiges, Mitgliedschaften, Vorträge]

# Words that give away what a piece of text is.
words:
  title: [developer, engineer, manager, designer, director, analyst, consultant, intern, trainee, assistant, lead,
          architect, scientist, researcher, teacher, professor, lecturer, officer, founder, president, ceo, cto,
          specialist, administrator, coordinator, programmer, head, senior, junior, position, job, title, student,
          nurse, accountant, editor, writer, associate, candidate, degree, bachelor, bachelors, master, masters,
          phd, bsc, msc, bs, ms, ba, ma, mba, llb, diploma, doctor,
          mühendis, mühendisi, mühendisliği, uzman, uzmanı, müdür, müdürü, geliştirici, stajyer, lisans, doktora,
          inženjer, programer, menadžer, direktor, saradnik, asistent, diplomirani, analitičar,
          entwickler, entwicklerin, ingenieur, ingenieurin, leiter, leiterin, berater, beraterin, praktikant,
          praktikantin, werkstudent, softwareentwickler, softwareentwicklerin, abitur, diplom]
  organisation: [inc, ltd, llc, corp, corporation, company, group, labs, lab, studio, solutions, technologies, agency,
                 bank, workplace, employer, university, college, school, institute, institution, academy,
                 üniversitesi, lisesi, aş, şti, holding, univerzitet, fakultet, gimnazija, škola, doo,
                 gmbh, ag, universität, hochschule, gymnasium, schule, institut]
  street: [street, st, road, rd, avenue, ave, lane, drive, boulevard, blvd, broadway, way, square, rue, sokak, sok, sk,
           cadde, caddesi, cad, mahallesi, mah, bulvarı, ulica, ul, bulevar, trg, straße, str, weg, platz, allee, gasse]
  place: [remote, city, country, location, usa, uk, united states, united kingdom, germany, deutschland, turkey, türkiye,
          serbia, srbija, austria, österreich, switzerland, schweiz, france, italy, spain, netherlands, canada, india,
          china, japan, korea, australia, brazil, poland, sweden, norway, portugal, ireland, london, new york,
          san francisco, paris, berlin, münchen, munich, hamburg, köln, wien, zürich, istanbul, ankara, izmir,
          kocaeli, beograd, belgrade, novi sad, niš]
  document: [curriculum vitae, curriculum, vitae, resume, cv, europass, lebenslauf, özgeçmiş, biografija]
  phone: [phone, telephone, tel, mobile, mob, cell, telefon, cep, gsm, mobil, mobilni, handy]
  label: [email, e-mail, mail, e-posta, phone, telephone, tel, mobile, telefon, mobil, address, adres, adresa, adresse,
          anschrift, location, web, website, homepage, github, linkedin]
  network: [github, linkedin, gitlab, twitter, stackoverflow, xing, orcid, instagram, facebook, youtube, mastodon]

# Twelve names in each language, and the word for a time that has not ended.
months:
  en: [January, February, March, April, May, June, July, August, September, October, November, December]
  tr: [Ocak, Şubat, Mart, Nisan, Mayıs, Haziran, Temmuz, Ağustos, Eylül, Ekim, Kasım, Aralık]
  sr: [januar, februar, mart, april, maj, jun, jul, avgust, septembar, oktobar, novembar, decembar]
  de: [Januar, Februar, März, April, Mai, Juni, Juli, August, September, Oktober, November, Dezember]
present:
  en: [Present, current, now, today, ongoing]
  tr: [Halen, günümüz, devam ediyor, devam]
  sr: [danas, sada, trenutno]
  de: [heute, jetzt, aktuell]

# How full a skill's bar is drawn, in fifths.
levels:
  1: [beginner, basic, elementary, novice, a1, başlangıç, početni, anfänger, grundkenntnisse]
  2: [limited, a2, temel, osnovni]
  3: [intermediate, conversational, good, b1, b2, orta, iyi, srednji, gut]
  4: [advanced, fluent, proficient, professional, c1, ileri, akıcı, napredni, tečno, fortgeschritten, fließend]
  5: [expert, master, native, mother tongue, bilingual, c2, uzman, ana dil, anadil, maternji, experte, muttersprache]
