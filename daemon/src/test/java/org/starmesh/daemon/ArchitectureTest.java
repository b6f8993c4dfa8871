package org.starmesh.daemon;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.RouteNetlink;

class ArchitectureTest {
    private static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("org.starmesh");

    private static void onlyUsedBy(String libraries, String users) {
        onlyUsedBy(libraries, users, "org.starmesh..");
    }

    private static void onlyUsedBy(String libraries, String users, String among) {
        noClasses()
                .that()
                .resideInAPackage(among)
                .and()
                .haveNameNotMatching("org\\.starmesh\\.daemon\\.(" + users + ")(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(libraries)
                .check(ALL);
    }

    @Test
    void theKernelBridgeAndTheCoreDoNotKnowEachOther() {
        noClasses()
                .that()
                .resideInAPackage("org.starmesh.kernel..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.starmesh.core..", "org.starmesh.daemon..")
                .check(ALL);
        noClasses()
                .that()
                .resideInAPackage("org.starmesh.core..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.starmesh.kernel..", "org.starmesh.daemon..", "com.sun.jna..")
                .check(ALL);
    }

    @Test
    void theDaemonSeesEveryModeThroughOneInterface() {
        noClasses()
                .that()
                .resideInAPackage("org.starmesh.daemon..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("org\\.starmesh\\.core\\.(?!modes\\.)[a-z]+\\..*")
                .check(ALL);
    }

    @Test
    void onlyTheReconcilerChangesRoutes() {
        noClasses()
                .that()
                .resideInAPackage("org.starmesh.daemon..")
                .and()
                .doNotHaveSimpleName("Reconciler")
                .should()
                .callMethod(RouteNetlink.class, "apply", List.class)
                .check(ALL);
    }

    @Test
    void heavyLibrariesStayBehindClassesThatLoadLate() {
        onlyUsedBy("io.micrometer..", "Metrics");
        onlyUsedBy("io.netty.handler.codec.http..", "HttpHandler");
        onlyUsedBy("com.fasterxml..", "text.JsonWriter|sim.JsonValue");
        onlyUsedBy("org.tomlj..", "text.TomlSection");
    }

    @Test
    void theSimulatorNeedsOnlyTheCoreAndARunningDaemonDoesWithoutIt() {
        classes()
                .that()
                .resideInAPackage("org.starmesh.sim..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("org.starmesh.sim..", "org.starmesh.core..", "java..", "org.jspecify..", "")
                .check(ALL);
        onlyUsedBy("org.starmesh.sim..", "sim\\..*", "org.starmesh.daemon..");
    }

    @Test
    void readersSeeSnapshotsAndNeverTheLoopsState() {
        noClasses()
                .that()
                .haveNameMatching(".*\\.(\\w+Handler|\\w+Reports?|Map\\w+|Metrics|Server|Snapshot)(\\$.*)?")
                .and()
                .resideInAPackage("org.starmesh.daemon")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "org\\.starmesh\\.(core\\.Router|kernel\\..*|daemon\\.(Node|Port|Interfaces|Reconciler|Faults))")
                .check(ALL);
    }

    @Test
    void nothingReadsTheWallClockOrRunsAProgram() {
        noClasses()
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java\\.(time\\.(Instant|Clock|\\w+Time)|util\\.Date|lang\\.Process(Builder)?)")
                .check(ALL);
    }

    @Test
    void onlyMainIsPublic() {
        classes()
                .that()
                .resideInAPackage("org.starmesh.daemon")
                .and()
                .areTopLevelClasses()
                .and()
                .arePublic()
                .should()
                .haveSimpleName("Main")
                .check(ALL);
    }
}
