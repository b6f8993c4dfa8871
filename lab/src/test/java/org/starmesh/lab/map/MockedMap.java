package org.starmesh.lab.map;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The base of tests that show a {@link MockMesh}. They share one browser, whose pages wait for a twentieth as long. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class MockedMap {
    static final int HASTE = 20;

    @RegisterExtension
    static final MapViewer viewer = MapViewer.forAllTests();

    MockDaemon daemon;
    Browser page;

    @BeforeAll
    void startTheMock() {
        daemon = new MockDaemon(viewer.net);
        page = viewer.browserAt(daemon.mesh);
        page.hasten(HASTE);
    }

    @AfterAll
    void stopTheMock() {
        if (daemon != null) {
            daemon.close();
        }
    }

    /** Opens the page afresh, at an address with this query and fragment. */
    void open(MockMesh mesh, String suffix) {
        daemon.serve(mesh);
        viewer.open(daemon.mesh, suffix);
    }

    /** Returns once the page shows the mesh's report. */
    void change(MockMesh mesh) {
        daemon.serve(mesh);
        awaitReports(1);
    }

    /** The page asks for the next report only when it has shown the last. */
    void awaitReports(int count) {
        int wanted = daemon.reportsAsked.get() + count + 1;
        viewer.await(count + " more reports are shown", () -> daemon.reportsAsked.get() >= wanted);
    }
}
