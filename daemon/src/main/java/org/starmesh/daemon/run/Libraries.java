package org.starmesh.daemon.run;

import com.sun.jna.Platform;
import java.io.File;
import org.starmesh.text.Names;

/** Keeps the libraries from doing work that the daemon has no use for. A property that the operator set wins. */
public final class Libraries {
    private Libraries() {}

    public static void configure() {
        byDefault("picocli.converters.excludes", "java\\.(sql|time|nio)\\..*");
        byDefault("picocli.disable.closures", "true");
        byDefault("io.netty.allocator.type", "unpooled");
        byDefault("io.netty.leakDetection.level", "disabled");
        byDefault("io.netty.recycler.maxCapacityPerThread", "0");
        byDefault("io.netty.jfr.enabled", "false");
        byDefault("io.netty.noUnsafe", "true");
        // Netty warns if it finds no MAC address to name its channels by.
        byDefault("io.netty.machineId", "02:00:00:00:00:01");
        byDefault("io.netty.processId", "1");
        byDefault("java.util.logging.SimpleFormatter.format", "warning: %5$s%n");
        // A package has a folder for each platform. Only the JVM knows which is its own: it may be 32-bit on a 64-bit
        // kernel.
        String folder = System.getProperty("starmesh.native");
        if (folder != null) {
            File own = new File(folder, Platform.RESOURCE_PREFIX);
            byDefault("jna.boot.library.path", own.getPath());
            // Otherwise JNA makes a cache folder that it never uses, which on a router is a write to flash.
            byDefault("jna.nounpack", Boolean.toString(own.isDirectory()));
        }
    }

    /** The JVM opens a jar when it first looks inside. One that is open survives being replaced by an upgrade. */
    static void holdJarsOpen() {
        ClassLoader.getSystemResource("org/starmesh/in-no-jar");
        // Resources, such as the map's files, are read through a second handle, which the JVM keeps from its first use.
        Names.resource(Libraries.class, "Libraries.class");
    }

    private static void byDefault(String property, String value) {
        System.getProperties().putIfAbsent(property, value);
    }
}
