package org.starmesh.daemon.run;

import java.io.IOException;
import java.util.stream.Stream;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;
import org.starmesh.kernel.sys.MappedFiles;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/**
 * Unmaps the JVM's own read-only files. The pages that are in use come back from the page cache, and those that were
 * needed only to load and compile code stop counting as the daemon's memory, by which the kernel chooses what to kill.
 * New code runs ever more rarely, so this is done each time that the daemon's age has doubled. It needs no timer.
 */
final class IdlePages {
    private static final long FIRST_MILLIS = 1000;

    interface Release {
        void run() throws IOException;
    }

    private final Release release;
    private final Clock age;
    private final Log log;
    private long dueMillis = FIRST_MILLIS;

    IdlePages(Release release, Clock age, Log log) {
        this.release = release;
        this.age = age;
        this.log = log;
    }

    static IdlePages ofThisJvm(Log log) {
        return new IdlePages(new MappedFiles(IdlePages::isMappedForGood)::release, Clock.startingNow(), log);
    }

    /** The JVM maps these as it starts, and never changes that. */
    private static boolean isMappedForGood(String path) {
        return Stream.of("/libjvm.so", "/libc.so.6", "/libm.so.6", "/libstdc++.so.6", ".jsa", "/lib/modules")
                .anyMatch(path::endsWith);
    }

    void releaseIfDue() {
        long ageMillis = age.nowMillis();
        if (ageMillis < dueMillis) {
            return;
        }
        try {
            release.run();
            dueMillis = 2 * ageMillis;
        } catch (IOException failure) {
            dueMillis = Router.NEVER;
            log.debug(() -> "idle pages stay mapped: " + Failure.reason(failure));
        }
    }
}
