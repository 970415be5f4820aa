package dev.lonja.internal.server;

import dev.lonja.internal.access.AccessConfig;
import dev.lonja.internal.access.TokenMark;
import dev.lonja.internal.cluster.ClusterConfig;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.cross.CrossConfig;
import dev.lonja.internal.engine.EngineConfig;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.history.RunSetup;
import dev.lonja.internal.http.SiteGuard;
import dev.lonja.internal.journal.JournalConfig;
import dev.lonja.internal.runtime.Threads;
import dev.lonja.internal.settings.Inventory;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A whole configuration, read and checked. Reading it connects nowhere and creates nothing. */
public record ServerConfig(
    Listener grpc,
    Listener http,
    SiteGuard sites,
    AccessConfig access,
    Path dataDir,
    List<FeedConfig> feeds,
    EngineConfig engine,
    CrossConfig cross,
    HubLimits limits,
    Threads threads,
    JournalConfig journal,
    Map<String, String> setup,
    Inventory inventory,
    @Nullable ClusterConfig cluster) {

  public static ServerConfig read(Settings root) {
    return read(root, Venue.installed());
  }

  public static Path dataDirOf(Settings lonja) {
    return lonja.optional("data-dir").map(Setting::path).orElse(lonja.folder().resolve("data"));
  }

  /** Reads the {@code lonja} block. Keys beside that block are free, for use in substitutions. */
  public static ServerConfig read(Settings root, List<Venue> venues) {
    root.required("lonja", "{ feeds { ... } }");
    Settings lonja = root.block("lonja");
    Listener grpc = Listener.read(lonja, "grpc", 7700);
    Listener http = Listener.read(lonja, "http", 7780);
    SiteGuard sites = SiteGuard.read(lonja.block("http"));
    Path dataDir = dataDirOf(lonja);
    List<FeedConfig> feeds = FeedConfig.readAll(lonja.block("feeds"), venues);
    EngineConfig engine = EngineConfig.read(lonja, feeds);
    CrossConfig cross = CrossConfig.read(lonja, engine.zones());
    HubLimits limits = HubLimits.read(lonja.block("limits"));
    Threads threads =
        Threads.read(lonja.block("threads"), Runtime.getRuntime().availableProcessors());
    AccessConfig access = TokenMark.applyTo(AccessConfig.read(lonja.block("access")), dataDir);
    JournalConfig journal = JournalConfig.read(lonja.block("journal"));
    ClusterConfig cluster =
        lonja.optionalBlock("cluster").map(block -> ClusterConfig.read(block, venues)).orElse(null);
    lonja.refuseUnknownKeys();
    grpc.requireGuard(lonja, access);
    http.requireGuard(lonja, access);
    if (feeds.isEmpty()) {
      throw lonja.invalid("there is no feed: add one in feeds { }; 'lonja sim' prints an example");
    }
    return new ServerConfig(
        grpc,
        http,
        sites,
        access,
        dataDir,
        feeds,
        engine,
        cross,
        limits,
        threads,
        journal,
        RunSetup.describe(lonja),
        new Inventory(lonja),
        cluster);
  }
}
