# Sample content: long fields, and every kind of section.
basics:
  name: Maximiliane Example-Featherstonehaugh
  label: Principal Hydrographic Data Engineer and Programme Lead
  email: maximiliane.featherstonehaugh@example.org
  phone: +44 20 7946 0958
  url: https://example.org/maximiliane
  summary: >-
    Data engineer with eighteen years of work on river and harbour measurements. I build pipelines that keep running
    when the sensors do not, and I teach the people who inherit them. Lately I have led international programmes
    whose forecasts reach several million households along the northern coast.
  location: {address: 128 Upper Example Road, city: Newcastle upon Tyne, region: United Kingdom}
  profiles:
    - {network: GitHub, url: "https://github.com/example-maximiliane"}
    - {network: LinkedIn, url: "https://linkedin.com/in/example-maximiliane"}
work:
  - name: Example Intergovernmental Commission for Coastal Observation
    position: Principal Data Engineer and Head of Forecasting Infrastructure
    location: Newcastle upon Tyne, United Kingdom
    startDate: 2021-09
    summary: Runs the platform that collects the tide gauges of twelve ports, and answers for its budget.
    highlights:
      - Cut the delay from gauge to forecast from an hour to four minutes, by replacing nightly batches with streams
      - Led fourteen people in three countries through a move to shared infrastructure, with no reading lost
      - Negotiated the telecommunications contracts of every offshore station
      - Published the archive under an open licence, after which downloads grew ninefold within a year
  - name: Example Waterworks Ltd
    position: Staff Developer
    location: Leeds
    startDate: 2017-11
    endDate: 2021-08
    summary: Looked after everything that warns riverside towns of rising water.
    highlights:
      - Wrote the flood warning service that forty councils rely on, and stayed on call through two wet winters
      - Digitised a century of handwritten readings together with volunteers from local history societies
      - Designed the dashboard on the wall of the control room
  - name: Example Harbour Labs
    position: Database Administrator
    location: Rotterdam, Netherlands
    startDate: 2014-02
    endDate: 2017-10
    highlights:
      - Merged six incompatible catalogues of soundings into one that pilots can query from the bridge
      - Rehearsed recovery from backups each quarter, which paid off on the night the basement filled
      - Trained surveyors to check their own uploads before leaving the boat
  - name: Example Meteorological Office
    position: Scientific Programmer
    location: Bergen, Norway
    startDate: 2011-12
    endDate: 2014-01
    summary: Kept the wave model in step with the supercomputer under it.
    highlights:
      - Made the storm surge ensemble three times faster by reordering how its grid is kept in memory
      - Compared ten years of predictions against buoys, and wrote up where and why they had gone astray
  - name: Example Dredging Company
    position: Survey Analyst
    location: Antwerp
    startDate: 2009-04
    endDate: 2011-11
    highlights:
      - Estimated the silt to be lifted from each berth, to within a few barges a season
      - Replaced a shelf of spreadsheets with scripts that anybody on the quay could run
  - name: Example Lighthouse Trust
    position: Technician
    startDate: 2007-05
    endDate: 2009-03
    highlights:
      - Serviced remote weather masts by boat, helicopter and occasionally on foot at low tide
education:
  - institution: Example University of Technology and Maritime Sciences
    studyType: PhD
    area: Computational Oceanography and Environmental Statistics
    startDate: 2003-10
    endDate: 2007-04
    courses: [Thesis on the assimilation of sparse observations into models of shallow estuaries]
  - {institution: Example Polytechnic, studyType: BEng, area: Civil Engineering, startDate: 1999, endDate: 2003}
projects:
  - name: Open Tide Tables
    startDate: 2019-06
    description: A library that predicts high water for any harbour from a month of its records.
    keywords: [Harmonics, Packaging]
    url: https://example.org/projects/tables
awards:
  - {title: Medal for Public Warning Systems, awarder: Example Society of Hydrologists, date: 2022-11}
publications:
  - name: What a failing pressure sensor looks like, and how early one can tell from its neighbours
    publisher: Example Journal of Operational Hydrology
    releaseDate: 2020-07
certificates:
  - {name: Offshore Survival, issuer: Example Safety Board, date: 2016-01}
skills:
  - {name: Programming, level: Expert, keywords: [Python, Fortran, Rust, TypeScript]}
  - {name: Distributed stream processing, level: Advanced, keywords: [Kafka, Flink, Airflow, Kubernetes, Terraform]}
  - {name: Statistics, level: Intermediate, keywords: [Extreme value analysis, Kalman filters]}
  - {name: Procurement, level: Basic}
languages:
  - {language: English, fluency: Native}
  - {language: Dutch, fluency: Professional working proficiency}
  - {language: Norwegian, fluency: B1}
interests:
  - {name: Rowing, keywords: [Coastal sculls, Regattas]}
references:
  - {name: Example Referee, reference: She leaves every system simpler than she found it and every colleague wiser.}
