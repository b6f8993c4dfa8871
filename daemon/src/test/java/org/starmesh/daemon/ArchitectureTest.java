package org.starmesh.daemon;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.web.HttpConnection;
import org.starmesh.daemon.web.Metrics;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.input.JsonValue;
import org.starmesh.text.input.TomlSection;

class ArchitectureTest {
    private static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("org.starmesh");

    /** Each package may use only those before it. The last is the root, which holds Main. */
    private static final List<String> LAYERS = Stream.of(
                    ".base",
                    ".status",
                    ".config",
                    ".sensing",
                    ".netstate",
                    ".uplink",
                    ".fib",
                    ".nat",
                    ".sysctl",
                    ".iface",
                    ".ondemand",
                    ".tunnel",
                    ".diagnosis",
                    ".report",
                    ".control",
                    ".node",
                    ".server",
                    ".web",
                    ".run",
                    ".capture",
                    ".cli",
                    ".tools",
                    "")
            .map(name -> "org.starmesh.daemon" + name)
            .toList();

    private static void onlyUsedBy(String library, Class<?>... users) {
        noClasses()
                .that(not(belongToAnyOf(users)))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(library)
                .check(ALL);
    }

    @Test
    void eachPackageUsesOnlyThoseBeforeIt() {
        List<JavaClass> daemon = ALL.stream()
                .filter(each -> each.getPackageName().startsWith("org.starmesh.daemon"))
                .toList();
        assertThat(daemon.stream().map(JavaClass::getPackageName).distinct())
                .containsExactlyInAnyOrderElementsOf(LAYERS);
        assertThat(daemon.stream()
                        .flatMap(each -> each.getDirectDependenciesFromSelf().stream())
                        .filter(use -> layerOf(use.getTargetClass()) > layerOf(use.getOriginClass()))
                        .map(Dependency::getDescription))
                .isEmpty();
    }

    private static int layerOf(JavaClass type) {
        return LAYERS.indexOf(type.getPackageName());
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
                .haveNameMatching("org\\.starmesh\\.core\\.(?!(modes|dispatch|ip)\\.)[a-z]+\\..*")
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
        onlyUsedBy("io.micrometer..", Metrics.class);
        onlyUsedBy("io.netty.handler.codec.http..", HttpConnection.class);
        onlyUsedBy("com.fasterxml..", JsonWriter.class, JsonValue.class);
        onlyUsedBy("org.tomlj..", TomlSection.class);
    }

    @Test
    void theSimulatorNeedsOnlyTheCoreAndARunningDaemonDoesWithoutIt() {
        classes()
                .that()
                .resideInAPackage("org.starmesh.sim..")
                .and()
                .resideOutsideOfPackage("org.starmesh.sim.command..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("org.starmesh.sim..", "org.starmesh.core..", "java..", "org.jspecify..", "")
                .check(ALL);
        assertTheDaemonDoesWithout("org.starmesh.sim..");
    }

    private static void assertTheDaemonDoesWithout(String... packages) {
        noClasses()
                .that()
                .resideInAPackage("org.starmesh.daemon..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages)
                .check(ALL);
    }

    /** The bundle has the planner but no simulator. */
    @Test
    void thePlannerStandsAloneAndARunningDaemonDoesWithoutIt() {
        String[] planner = {"org.starmesh.map..", "org.starmesh.plan.."};
        noClasses()
                .that()
                .resideInAnyPackage(planner)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.starmesh.sim..", "org.starmesh.daemon..", "org.starmesh.kernel..")
                .check(ALL);
        assertTheDaemonDoesWithout(planner);
    }

    @Test
    void readersSeeSnapshotsAndNeverTheLoopsState() {
        noClasses()
                .that()
                .resideInAnyPackage("..daemon.status", "..daemon.report", "..daemon.server", "..daemon.web")
                .should()
                .dependOnClassesThat(
                        resideInAnyPackage("org.starmesh.kernel..", "..daemon.node", "..daemon.iface", "..daemon.fib")
                                .or(belongToAnyOf(Router.class))
                                .or(equivalentTo(Faults.class)))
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
