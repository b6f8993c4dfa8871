package org.starmesh.core.tree;

/** Gives an equal value that is in memory already, if there is one. All the neighbors report much the same. */
public interface Interner {
    Interner NOTHING = new Interner() {};

    default Announcement intern(Announcement announcement) {
        return announcement;
    }

    default LinkState intern(LinkState state) {
        return state;
    }
}
