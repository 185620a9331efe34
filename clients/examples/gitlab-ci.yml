# A GitLab job round ci.sh. The runner needs bqbench and jq, and BQBENCH_TOKEN as a masked variable.
gas-gauge:
  variables:
    BQBENCH_URL: http://bench.example:2011
    JOB_NAME: $CI_PROJECT_NAME job $CI_JOB_ID
  script:
    - ./ci.sh reports scenarios/
  artifacts:
    when: always
    paths: [reports/]
    reports:
      junit: reports/junit.xml
