package org.starmesh.daemon.run;

import java.io.IOException;
import org.starmesh.kernel.sys.MappedFiles;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/**
 * Much of the JVM's own files is read only while the daemon starts. Left mapped, those pages would count as the
 * daemon's memory, and make it the first process that the kernel kills when memory runs out.
 */
final class StartupPages {
    private StartupPages() {}

    /** Call it once the daemon has started. */
    static void release(Log log) {
        try {
            MappedFiles.release(StartupPages::isMappedForGood);
        } catch (IOException failure) {
            log.debug(() -> "the start's memory stays mapped: " + Failure.reason(failure));
        }
    }

    /** The JVM maps its code, its class-data archives and its runtime image as it starts, and never changes that. */
    private static boolean isMappedForGood(String path) {
        return path.endsWith("/libjvm.so") || path.endsWith(".jsa") || path.endsWith("/lib/modules");
    }
}
