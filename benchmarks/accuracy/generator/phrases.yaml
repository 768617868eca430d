# A sentence takes one phrase from each of its language's `parts`, in order.
en:
  table: Table
  figure: Figure
  decimal: "."
  parts:
    - [The harbour authority, Our second survey, A neighbouring laboratory, The regional committee,
       Dr. Whitfield, Each field station, An independent inspector, The long-term programme,
       Nobody in the department, The manufacturer]
    - [measured the temperature of the reservoir, questioned the earlier estimates,
       recorded a well-known difference, replaced the damaged instruments,
       published detailed recommendations, compared several agricultural districts,
       identified the first signs of erosion, "counted 1,240 migrating birds",
       reported an increase of 3.5 per cent, described the necessary improvements]
    - [before the winter storms, throughout the following decade, with considerable difficulty,
       along the northern coastline, at the request of the government, in 1987,
       during an unusually dry summer, without further explanation, (as the contract required)]
    - ["", "", "", ", although the evidence remained incomplete", ", and the work continued",
       " because the original documents were missing", ", which surprised the local population"]
  nouns: [Rainfall, Timber, Wheat, Copper, Exports, Imports, Salaries, Transport, Housing, Energy,
          Fishing, Tourism, Water, Income, Costs, Area, Total, Share, Stock, Repairs]
  topics: [Methods of measurement, Results by district, Costs and benefits, Seasonal variation,
           Sources of error, Supply and demand, Plans for the coming year, Quality of the samples]
de:
  table: Tabelle
  figure: Abbildung
  decimal: ","
  parts:
    - [Die Hafenverwaltung, Unsere zweite Arbeitsgruppe, Ein benachbartes Labor, Der Ausschuss,
       Prof. Brückner, Jede Messstation, Ein unabhängiger Gutachter, Der Hersteller]
    - [prüfte, veröffentlichte, untersuchte, beschrieb, bestätigte, erläuterte]
    - [vor dem Winter, im folgenden Jahrzehnt, mit großer Sorgfalt, auf Wunsch der Regierung,
       im Jahr 1987, ohne weitere Begründung]
    - [die früheren Schätzungen, die notwendigen Verbesserungen, die Ergebnisse der Befragung,
       die Entwicklung der Landwirtschaft, "einen Anstieg um 3,5 Prozent", sämtliche Unterlagen]
    - ["", "", ", obwohl wichtige Angaben fehlten", ", weil die Bevölkerung darauf drängte"]
  nouns: [Regen, Holz, Weizen, Kupfer, Ausfuhr, Einfuhr, Löhne, Verkehr, Wohnen, Energie, Wasser,
          Kosten, Fläche, Summe, Anteil, Bestand]
  topics: [Verfahren der Messung, Ergebnisse nach Bezirken, Kosten und Nutzen, Mögliche Fehler,
           Angebot und Nachfrage, Güte der Proben]
fr:
  table: Tableau
  figure: Figure
  decimal: ","
  parts:
    - [La direction du port, Notre deuxième équipe, Un laboratoire voisin, Le comité régional,
       M. Delorme, Chaque station, Un inspecteur indépendant, Le fabricant]
    - [a mesuré la température du réservoir, a contesté les premières estimations,
       a remplacé les instruments abîmés, a publié des recommandations détaillées,
       a comparé plusieurs régions agricoles, a décrit les améliorations nécessaires]
    - [avant les tempêtes, pendant la décennie suivante, avec beaucoup de difficulté,
       à la demande du gouvernement, en 1987, au cours d'un été très sec]
    - ["", "", ", bien que les preuves restent incomplètes", ", ce qui a surpris la population"]
  nouns: [Pluie, Bois, Blé, Cuivre, Ventes, Achats, Salaires, Transport, Logement, Énergie, Pêche,
          Revenu, Coûts, Surface, Total, Part]
  topics: [Méthodes de mesure, Résultats par région, Coûts et avantages, Variations saisonnières,
           Offre et demande, Qualité des échantillons]
tr:
  table: Tablo
  figure: Şekil
  decimal: ","
  parts:
    - [Liman yönetimi, İkinci çalışma grubu, Komşu laboratuvar, Bölge kurulu, Dr. Yıldırım,
       Bağımsız bir denetçi, Üretici firma]
    - [kış gelmeden önce, sonraki on yıl boyunca, büyük bir dikkatle, hükümetin isteği üzerine,
       1987 yılında, kurak geçen yaz aylarında]
    - [önceki tahminleri, gerekli düzenlemeleri, araştırmanın sonuçlarını, tarımdaki gelişmeleri,
       barajdaki sıcaklık değişimini, eksik kalan belgeleri]
    - [inceledi, yayımladı, değerlendirdi, karşılaştırdı, ayrıntılı olarak açıkladı]
  nouns: [Yağış, Kereste, Buğday, Bakır, İhracat, İthalat, Ücret, Ulaşım, Konut, Enerji, Turizm,
          Gelir, Gider, Alan, Toplam, Oran]
  topics: [Ölçüm yöntemleri, Bölgelere göre sonuçlar, Maliyet ve yarar, Hata kaynakları,
           Arz ve talep, Örneklerin niteliği]
ru:
  table: Таблица
  figure: Рисунок
  decimal: ","
  parts:
    - [Начальник порта, Наш второй отдел, Соседний институт, Областной комитет, Проф. Лебедев,
       Независимый инспектор, Производитель]
    - [измерил температуру воды, проверил прежние оценки, заменил неисправные приборы,
       опубликовал подробные рекомендации, сравнил несколько районов, описал необходимые изменения]
    - [до начала зимы, в течение следующего десятилетия, с большим трудом,
       по просьбе правительства, в 1987 году, без дальнейших объяснений]
    - ["", "", ", хотя данных было недостаточно", ", что удивило местное население"]
  nouns: [Осадки, Лес, Зерно, Медь, Экспорт, Импорт, Оплата, Связь, Жильё, Энергия, Туризм, Доход,
          Расход, Площадь, Итого, Доля]
  topics: [Методы измерения, Результаты по районам, Затраты и выгоды, Источники ошибок,
           Спрос и предложение, Качество образцов]
