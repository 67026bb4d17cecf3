# Model-labelled notes on photos, by the stems of their files. A photo in none of the first three lists,
# and with no outline of COCO's or below, holds no people and no vehicles.

# The teacher's outlines are right, and nobody is left out.
outlined: >
  lssd4 006-1 030-1 043-1 059-1 065-1 080-1 097-1 107-1 108-1 129-1 134-1 153-1 165-1 166-1 168-1 172-1 173-1
  176-1 177-1 188-1 220-1 222-1 226-1 230-1 250-1 256-1 258-1 267-1 269-1 273-1 274-1 286-1 290-1 291-1 299-1
  300-1 302-1 313-1 324-1 345-1 352-1 361-1 387-1 484-1 492-1 511-1 550-1 552-1 595-1 614-1 cid22_1277396
  cid22_209864 cid22_5398956 cid22_5739122 cid22_6292444 cid22_7062219 cid22_pexels-photo-2598024
  cid22_pexels-photo-2686358 cid22_pexels-photo-2811087 cid22_pexels-photo-3155588 cid22_pexels-photo-3568544
  cid22_pexels-photo-3586798 cid22_pexels-photo-4354221 cid22_pexels-photo-6096399 cid22_pexels-photo-6635187
  cid22_pexels-photo-7114620 clic_0369d229ba clic_100f17892c clic_14ab4af289 clic_1cba10ad9b clic_28d24b9c83
  clic_2a2420f929 clic_8bb119b8ca clic_9466a908d0 clic_ddcd24d99f clic_e0d8e29cad gb82_baby gb82_girl
  kodak_kodim04 kodak_kodim18 cid22_333963 clic_50d13125b6 clic_b51d5fb537 pexels_glass_steel_05
  pexels_glass_steel_06 pexels_glass_steel_07 pexels_glass_steel_08 pexels_stone_facades_06 bt601-0 bt601-1
  one-by-one-person-detection-1 one-by-one-person-detection-11 one-by-one-person-detection-12
  one-by-one-person-detection-13 one-by-one-person-detection-14 one-by-one-person-detection-15
  one-by-one-person-detection-3 one-by-one-person-detection-4 one-by-one-person-detection-6
  one-by-one-person-detection-7 one-by-one-person-detection-9 sample_rotate_and_reflect-0
  sample_rotate_and_reflect-1

# The teacher's outlines are right, but other people or vehicles are not outlined.
partly: >
  lssd12 lssd26 lssd6 lssd8 008-1 009-1 011-1 051-1 146-1 151-1 156-1 178-1 203-1 247-1 249-1 259-1 376-1 489-1
  544-1 cid22_1428647 cid22_2190188 cid22_2600340 cid22_7062177 cid22_pexels-photo-1075776
  cid22_pexels-photo-796526 clic_100a02c269 clic_c9510efb03 pexels_stone_facades_12 bird-0 bird-1 bird-2 bird-3

# People or vehicles that the teacher missed or outlined badly.
unoutlined: >
  lssd16 lssd21 lssd27 lssd29 028-1 054-1 064-1 070-1 106-1 120-1 133-1 145-1 148-1 160-1 187-1 190-1 191-1
  224-1 245-1 297-1 357-1 370-1 488-1 502-1 525-1 555-1 565-1 572-1 594-1 622-1 626-1 cid22_1089930
  cid22_1418519 cid22_159550 cid22_1796698 cid22_2123337 cid22_2272939 cid22_3004909 cid22_33162 cid22_3762075
  cid22_5617414 cid22_64271 cid22_670530 cid22_6763758 cid22_7256805 cid22_7394483 cid22_pexels-photo-7266811
  clic_a10ae819a2 clic_afe3676bbf clic_b939ac34fa kodak_kodim10 kodak_kodim11 kodak_kodim14 kodak_kodim17
  kodak_kodim20 cid22_110472 cid22_144428 cid22_167491 cid22_2389166 clic_2397c73f8f clic_a2a946cc51
  dreambooth_backpack_00 dreambooth_can_05 dreambooth_rc_car_01 dreambooth_rc_car_04 pexels_glass_steel_11
  pexels_mixed_materials_01 pexels_stone_facades_01 solidWhiteRight-0 solidWhiteRight-1 solidWhiteRight-2
  solidWhiteRight-3 solidWhiteRight-4 solidWhiteRight-5 solidWhiteRight-6 solidWhiteRight-7

# Every thing that COCO outlines here is a person.
people: >
  000000000165 000000000294 000000000308 000000000370 000000000389 000000000436 000000000459 000000000544
  000000000790 000000060623 000000129648 000000160012 000000174375 000000214753 000000229358 000000252219
  000000256353 000000329323 000000349860 000000397133 000000433998 000000434204 000000442450 000000456496
  000000519208 000000522418

# Every thing that COCO outlines here is a vehicle.
vehicles: >
  000000000071 000000000073 000000000471 000000000540 000000000629 000000107438 000000125870 000000231460
  000000252639 000000423617 000000460229 000000511321 000000565778 000000568290

# Clear shadows that no mask marks. The other photos without a mask count as free of shadow.
sunlit: >
  000000000072 000000000127 000000000257 000000000471 000000000529 000000000540 000000000544 000000041888
  000000078499 000000084284 000000129648 000000159269 000000174375 000000214753 000000216794 000000229997
  000000252639 000000303818 000000377575 000000403353 000000418281 000000433998 000000516008 000000553664
  000000565778 000000568290 cid22_1130683 cid22_1428647 cid22_1459534 cid22_1531677 cid22_1544947 cid22_1546166
  cid22_1624307 cid22_164338 cid22_1722183 cid22_207691 cid22_208560 cid22_2119713 cid22_2184504 cid22_2208891
  cid22_225284 cid22_2253934 cid22_2272939 cid22_2444429 cid22_3623285 cid22_373965 cid22_459728 cid22_4843579
  cid22_5146462 cid22_631317 cid22_64271 cid22_67216 cid22_pexels-photo-2686358 cid22_pexels-photo-7078476
  cid22_pexels-photo-7266811 clic_b939ac34fa gb82_house gb82_nyc gb82_sand kodak_kodim02 kodak_kodim08
  kodak_kodim11 kodak_kodim18 kodak_kodim24 cid22_262780 dreambooth_backpack_dog_00 dreambooth_dog3_00
  dreambooth_monster_toy_02 dreambooth_rc_car_01 dreambooth_robot_toy_01 dreambooth_robot_toy_04
  pexels_brick_buildings_03 pexels_brick_buildings_04 pexels_brick_buildings_05 pexels_brick_buildings_07
  pexels_brick_buildings_08 pexels_brick_buildings_11 pexels_glass_steel_07 pexels_glass_steel_09
  pexels_glass_steel_12 pexels_mixed_materials_02 pexels_mixed_materials_03 pexels_mixed_materials_04
  pexels_mixed_materials_05 pexels_mixed_materials_06 pexels_mixed_materials_08 pexels_mixed_materials_10
  pexels_mixed_materials_11 pexels_mixed_materials_13 pexels_mixed_materials_15 pexels_stone_facades_03
  pexels_stone_facades_04 pexels_stone_facades_05 pexels_stone_facades_06 pexels_stone_facades_07
  pexels_stone_facades_08 solidWhiteRight-0 solidWhiteRight-1 solidWhiteRight-2 solidWhiteRight-3
  solidWhiteRight-4 solidWhiteRight-5 solidWhiteRight-6 solidWhiteRight-7 chrome57-0 chrome57-1 chrome57-2
  chrome57-3 chrome57-4 chrome57-5 bottle-detection-0 bottle-detection-1 bottle-detection-2 bottle-detection-3

# Rough outlines of vehicles: x and y of each corner, in hundredths of the picture.
outlines:
  "lssd23": ["0 0 59 0 72 12 82 19 86 34 85 55 82 65 71 69 66 70 59 81 45 85 32 80 23 69 0 71", "65 8 80 7 92 15 100 19 100 33 92 33 84 27 82 19"]
  "lssd3": ["30 44 33 32 46 26 54 12 76 9 89 13 92 33 92 48 88 61 82 60 81 56 66 65 62 69 53 69 52 65 32 58"]
  "004-1": ["12 48 20 43 40 36 46 25 61 22 77 26 81 35 85 37 85 46 81 57 76 57 62 67 58 80 53 82 49 77 34 75 20 71 12 62"]
  "147-1": ["18 48 23 39 36 35 48 29 66 23 89 18 98 22 100 37 99 54 91 59 85 57 85 69 78 75 72 72 70 82 64 87 55 80 53 69 47 71 41 66 27 63 23 68 19 63"]
  "155-1": ["9 43 28 40 29 31 48 24 66 24 76 29 77 47 81 54 82 77 65 81 46 85 39 83 35 86 29 80 28 73 17 70 10 61"]
  "163-1": ["7 76 7 40 13 15 20 6 36 1 49 4 88 19 95 26 95 44 91 47 90 76 84 82 80 79 46 85 42 92 35 91 34 85 20 85 14 89 9 84"]
  "164-1": ["21 36 40 36 41 24 55 25 63 38 72 42 74 62 71 65 69 75 62 75 60 68 37 67 35 77 30 79 28 66 20 66", "90 38 98 38 100 54 91 54"]
  "298-1": ["25 0 85 0 84 21 79 23 70 45 68 72 63 91 57 89 48 96 35 95 24 86 18 64 16 34"]
  "537-1": ["0 47 18 45 20 36 35 37 37 45 49 45 49 31 68 27 80 30 81 39 94 38 96 57 96 76 90 79 87 76 72 90 68 100 46 100 42 90 28 83 25 67 17 68 14 78 5 79 0 71"]
  "573-1": ["13 27 22 23 44 23 56 34 74 41 88 58 88 68 74 77 49 82 33 79 27 79 23 69 23 59 14 54", "51 24 56 11 80 10 92 12 100 19 100 56 92 60 84 54 74 40 56 33"]
  "605-1": ["0 30 6 20 29 17 50 19 63 30 87 34 95 40 97 62 90 70 68 82 52 82 47 90 35 88 30 71 0 59"]
  "607-1": ["25 0 89 0 90 16 85 31 58 33 29 30 25 16"]
  "clic_0c49a5cce3": ["0 13 49 13 62 20 68 32 69 46 80 48 82 79 84 84 66 85 62 95 54 97 47 87 0 87"]
  "pexels_stone_facades_04": ["8 66 9 61 35 57 43 51 57 51 65 57 67 68 65 74 61 73 51 74 47 83 40 83 37 78 25 77 22 80 18 77 11 76"]
  "lssd28": ["8 54 15 52 21 48 34 48 40 49 49 50 61 52 63 59 57 62 47 63 36 63 33 65 29 63 10 63 0 68 0 52"]
  "371-1": ["38 0 70 0 73 23 74 34 80 49 76 54 66 54 67 77 62 90 51 87 43 72 40 60 36 42 35 23"]
  "593-1": ["50 2 57 7 64 24 65 39 68 58 65 71 57 82 57 100 39 100 40 75 34 64 35 42 41 28 43 14"]
  "363-1": ["33 21 41 16 46 19 51 32 57 54 56 61 45 65 42 60 35 36"]
