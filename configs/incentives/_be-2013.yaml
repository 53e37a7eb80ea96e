max_kw: 1000
streams:
  certificates: {energy: generated, whole_certificates: true, years: 10}
