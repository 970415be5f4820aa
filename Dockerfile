# Untested: this image has never been built. docs/install.md says how to run it.
FROM eclipse-temurin:17-jdk AS build
WORKDIR /source
COPY . .
RUN ./mvnw --batch-mode -Dquick -Dmaven.test.skip=true --projects packaging --also-make package \
 && mkdir /opt/lonja \
 && tar -xzf packaging/target/lonja-*.tar.gz --strip-components=1 -C /opt/lonja

FROM eclipse-temurin:17-jre
COPY --from=build /opt/lonja /opt/lonja
RUN useradd --system lonja \
 && install -d -o lonja /var/lib/lonja \
 && /opt/lonja/bin/prepare
USER lonja
VOLUME /var/lib/lonja
EXPOSE 7700 7780
ENTRYPOINT ["/opt/lonja/bin/lonja"]
CMD ["serve", "--config", "/etc/lonja/lonja.conf"]
