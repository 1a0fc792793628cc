//! The map of a site.

use super::picture::{Picture, Spot, assert_near, project};
use crate::support::{Folder, assert_says};

const MAP: &str = "kind = \"map\"\nvalue = \"score\"";
const LINKS: &str = "drop,name,to,node_kind,x_m,y_m,to_x_m,to_y_m,score,cannot_hear\n\
    0,cell,phone,laa,0,0,30,10,1,office\n0,office,laptop,wifi,80,20,50,0,9,\n";

fn place(picture: &Picture, spot: Spot) -> [f64; 2] {
    [picture.read_x(spot), picture.read_y(spot)]
}

#[test]
fn a_map_is_to_scale_with_its_links_coloured_and_an_arrow_to_the_unheard() {
    for size in ["", "width = \"3.5 in\"", "width = \"7 in\"\nheight = \"2 in\""] {
        let picture = Picture::of(LINKS, &format!("{MAP}\n{size}"));
        let stretch = picture.unit_length(true) / picture.unit_length(false);
        assert_near(&[stretch], &[-1.0], 0.003);
        // The two ends of the colour scale.
        for (color, ends) in
            [("#440154", [0.0, 0.0, 30.0, 10.0]), ("#FEE825", [80.0, 20.0, 50.0, 0.0])]
        {
            let link = &picture.colored("polyline", color)[0];
            assert_near(
                [link[0], link[1]].map(|end| place(&picture, end)).as_flattened(),
                &ends,
                0.1,
            );
        }
        // One arrow and its key. It stops just short of the radio.
        let heads = picture.colored("polygon", "#C81E3C");
        assert_eq!(heads.len(), 2);
        assert_near(&place(&picture, heads[0][0]), &[80.0, 20.0], 3.0);
        for text in ["cell", "phone", "office", "LAA sender", "Wi-Fi sender", "cannot hear"] {
            assert!(picture.has(text), "{text} {size}");
        }
    }
}

#[test]
fn rows_of_several_drops_are_refused_until_one_is_chosen() {
    let rows = format!("{LINKS}1,cell,phone,laa,5,5,30,10,2,\n");
    assert_says(&project(&rows, MAP).exits(2, "run"), &["figures.it", "one drop", "`where`"]);
    assert!(Picture::of(&rows, &format!("{MAP}\nwhere = {{ drop = 0 }}")).has("laptop"));
    assert!(Picture::of(&rows, &format!("{MAP}\npanels = \"drop\"")).has("drop 1"));
}

#[test]
fn rows_that_are_no_placed_links_are_refused() {
    let unplaced = project(&LINKS.replace("80,20", ",20"), MAP);
    assert_says(&unplaced.exits(2, "run"), &["needs the radios' positions", "`office`"]);
    let no_links = Folder::with(
        "format = 2\nstages.it = { kind = \"analysis\" }\n\
         figures.it = { kind = \"map\", from = \"it\", value = \"throughput\" }",
    );
    assert_says(&no_links.exits(2, "run"), &["figures.it.from", "rows = \"links\""]);
}

#[test]
fn an_unheard_sender_that_is_not_shown_gets_a_note() {
    let folder = project(LINKS, &format!("{MAP}\nwhere = {{ node_kind = \"laa\" }}"));
    assert_says(&folder.ok("run"), &["no arrow to an unheard sender", "`office`"]);
}
