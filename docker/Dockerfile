# Build from the repository's root, or run docker/build. The pins are those of Debian 12.
# A "*" after a version admits Debian's rebuilds and security updates of that same release.
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${BASE_IMAGE} AS runtime
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
        'python3=3.11.2-1*' \
        'libcdd0d=094m-1*' \
        'phcpack=2.4.86+dfsg-4*' \
        'python3-phcpy=2.4.86+dfsg-4*' \
        'gfan=0.6.2-6*' \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/* /var/cache/debconf/*-old \
    && find /usr/share/doc -type f ! -name copyright -delete

FROM runtime AS build
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
        'python3-venv=3.11.2-1*' \
        'python3-dev=3.11.2-1*' \
        'gcc=4:12.2.0-3*' \
        'libc6-dev=2.36-9*' \
        'libcdd-dev=094m-1*' \
        'libgmp-dev=2:6.2.1+dfsg1-1.1*'
COPY docker/requirements.txt pyproject.toml README.md /source/
COPY trim_bridge /source/trim_bridge
COPY adapters /source/adapters
# The optional secret is a certificate bundle, for networks where pip needs one.
RUN --mount=type=secret,id=pip_cert \
    if [ -s /run/secrets/pip_cert ]; then export PIP_CERT=/run/secrets/pip_cert; fi \
    && python3 -m venv /opt/trim-bridge \
    && /opt/trim-bridge/bin/pip install --no-cache-dir --no-deps -r /source/requirements.txt /source \
    && /opt/trim-bridge/bin/pip check
# What no command uses: pip, the libraries' own tests, Plotly's parts for Jupyter, and Normaliz's debugging symbols.
RUN /opt/trim-bridge/bin/pip uninstall --yes pip setuptools \
    && cd /opt/trim-bridge/lib/python3.11/site-packages \
    && find . -type d -name tests -prune -exec rm -r {} + \
    && rm -rf /opt/trim-bridge/share plotly/labextension plotly/package_data/widgetbundle.js \
    && find pynormaliz.libs -type f -size +5M -exec strip --strip-debug {} +
# The compiled loops are stored beside their source, where every user can read them.
RUN /opt/trim-bridge/bin/trim-bridge warm-cache

FROM runtime
COPY --from=build /opt/trim-bridge /opt/trim-bridge
RUN useradd --create-home --uid 1000 trim && install -d -o trim /data
ENV PATH=/opt/trim-bridge/bin:/usr/bin:/bin MPLCONFIGDIR=/tmp/matplotlib
USER trim
WORKDIR /data
ENTRYPOINT ["trim-bridge"]
CMD ["--help"]
