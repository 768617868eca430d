# JSON Resume, as YAML. This person and her employers are invented: write over them.
basics:
  name: Şebnem Đorđević
  label: Data Engineer
  email: sebnem@example.org
  phone: "+90 262 555 01 42"
  url: https://example.org/sebnem
  summary: >-
    Data engineer with eight years of work on river and harbour measurements. I build pipelines
    that keep running when the sensors do not.
  location: {address: Çınar Sokak 12, city: Kocaeli, region: Türkiye}
  profiles:
    - {network: GitHub, username: sebnem-example}
work:
  - name: Example Harbour Labs
    position: Senior Data Engineer
    location: İzmir, Türkiye
    startDate: 2021-03
    summary: Runs the platform that collects the tide gauges of twelve ports.
    highlights:
      - Cut the delay from gauge to forecast from an hour to four minutes
      - Led a team of five through a move to streaming
  - name: Example Waterworks Ltd
    position: Software Developer
    location: Novi Sad, Serbia
    startDate: 2017-09
    endDate: 2021-02
    highlights:
      - Wrote the flood warning service Водостај, which is used in forty towns
      - Digitised a century of handwritten readings
education:
  - institution: Example University
    studyType: MSc
    area: Computer Engineering
    startDate: 2015
    endDate: 2017
skills:
  - {name: Programming, level: Expert, keywords: [Python, SQL, Rust]}
  - {name: Pipelines, level: Advanced, keywords: [Kafka, Airflow, dbt]}
  - {name: Statistics, level: Intermediate, keywords: [Forecasting, R]}
languages:
  - {language: Turkish, fluency: Native}
  - {language: English, fluency: Fluent}
